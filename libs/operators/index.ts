export * from './fragment';
export * from './operands';
export * from './plugin';
export * from './plugins';
export * from './registry';
export { hasDirection, isMeasurable } from './vectors';
