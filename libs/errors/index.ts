export * from './api-error';
export * as errors from './catalogue';
export * from './sqlstate';
