export * from './invalid-fields';
export * from './plain-json';
export type * from './resource';
