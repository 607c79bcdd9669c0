export * from './condition';
export * from './cursor';
export * from './json';
export * from './map-slots';
export * from './operation';
export * from './query';
export * from './selection';
export * from './values';
