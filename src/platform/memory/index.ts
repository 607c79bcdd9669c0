export { ByteBudget } from './byte-budget';
export { FREE_BYTES, Holding, type Signal } from './holding';
