export { ApiError as RowgateError } from '@rowgate/errors';
export {
  type ChangesetContext,
  ExactNumber,
  type HookContext,
  InvalidFields,
  type ResourceHooks,
  type ResourceOptions,
  type Row,
  type Where,
} from '@rowgate/hooks';
export {
  defineOperator,
  integer,
  type OperatorDefinition,
  type OperatorPlugin,
  readNumber,
  readText,
  sql,
} from '@rowgate/operators';
export {
  type Part,
  type ProjectInput,
  type QueryResult,
  Resource,
  Rowgate,
  RowgateModule,
  type RowgateOptions,
  type RunAs,
} from '@hosts/mount';
