export * from './body/charset';
export * from './body/json';
export * from './media-type';
