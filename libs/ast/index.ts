export * from './condition';
export * from './cursor';
export * from './json';
export * from './operation';
export * from './query';
export * from './selection';
export * from './values';
