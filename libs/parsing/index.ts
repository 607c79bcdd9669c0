export * from './joined-text';
export * from './json-reader';
export * from './limits';
export * from './pace';
