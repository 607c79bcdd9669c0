export {
  defineOperator,
  integer,
  type OperatorDefinition,
  type OperatorPlugin,
  readNumber,
  readText,
  sql,
} from '@rowgate/operators';
export { InvalidFields } from '../libs/hooks/invalid-fields';
export { ExactNumber } from '../libs/hooks/plain-json';
export {
  type ChangesetContext,
  type HookContext,
  Resource,
  type ResourceHooks,
  type ResourceOptions,
  type Row,
  type Where,
} from '../libs/hooks/resource';
export type { Part, RowgateOptions } from './hosts/mount/options';
export { RowgateModule } from './hosts/mount/rowgate.module';
