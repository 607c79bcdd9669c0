export * from './access';
export * from './compile';
export * from './max-rows';
export type { Environment, PlanSettings } from './plan/context';
export type { Grant } from './plan/missing-grants';
export { nearest } from './plan/suggest';
export type { Binding, Statement } from './sql/fragments';
export type { ResultField } from './sql/statement';
export type { FilterKind, SortUsage, TableUsage } from './usage';
