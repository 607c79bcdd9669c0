export { ByteBudget } from './byte-budget';
export { concatInTurns } from './concat';
export { FREE_BYTES, Holding, type Signal } from './holding';
