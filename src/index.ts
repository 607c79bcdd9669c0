export {
  defineOperator,
  integer,
  type OperatorDefinition,
  type OperatorPlugin,
  readNumber,
  readText,
  sql,
} from '@rowgate/operators';
export { InvalidFields } from './hooks/invalid-fields';
export { ExactNumber } from './hooks/plain-json';
export {
  type ChangesetContext,
  type HookContext,
  Resource,
  type ResourceHooks,
  type ResourceOptions,
  type Row,
  type Where,
} from './hooks/resource';
export type { Part, RowgateOptions } from './mount/options';
export { RowgateModule } from './rowgate.module';
