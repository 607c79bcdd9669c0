export * from './body/charset';
export * from './body/json';
export { OPERATOR_NAMES } from './grammar/filter';
export { PluginParser } from './grammar/plugins';
export * from './headers/accept';
export * from './headers/prefer';
export * from './media-type';
export * from './query-string';
export * from './request';
