import type { IncomingMessage } from 'node:http';

/** Column names to values. A number that JavaScript would respell is an `ExactNumber`. */
export type Row = Record<string, unknown>;

/** Conditions in the `where` language of JSON queries, such as `{ status: { $eq: 'open' } }`. */
export type Where = Readonly<Record<string, unknown>>;

export interface HookContext {
  /** Null in single-database mode. */
  readonly projectId: string | null;
  readonly schema: string;
  /** `anon`, `authenticated` or `service_role`. In single-database mode, the database role. */
  readonly role: string;
  /** The verified claims of the caller's token. */
  readonly claims: Readonly<Record<string, unknown>>;
  /** With whatever the host's middleware has put on it. A query from the host's own code may have an empty one. */
  readonly request: IncomingMessage;
}

export interface ChangesetContext extends HookContext {
  readonly operation: 'insert' | 'update' | 'upsert';
}

type Awaitable<Value> = Value | Promise<Value>;

/** What a `@Resource` provider may define. */
export interface ResourceHooks {
  /** The rows that this request may touch, wherever it touches the table. Undefined allows all. */
  scope?(context: HookContext): Awaitable<Where | undefined>;
  /** The rows that one of the resource's `params` picks. */
  handleParam?(name: string, value: string, context: HookContext): Awaitable<Where | undefined>;
  /** The row to write in place of the one given. Throw `InvalidFields` to refuse it. */
  changeset?(row: Row, context: ChangesetContext): Awaitable<Row>;
  /** The row to answer with in place of the one loaded. */
  afterLoad?(row: Row, context: HookContext): Awaitable<Row>;
}

export interface ResourceOptions {
  /** The URL parameters that go to `handleParam`. */
  readonly params?: readonly string[];
}

export interface Declaration extends Required<ResourceOptions> {
  readonly name: string;
}

export interface DeclaredResource extends Declaration {
  readonly hooks: ResourceHooks;
}

/** What a host application has declared. */
export interface Declarations {
  readonly resources: readonly DeclaredResource[];
  /** Closes every other table and function. */
  readonly exclusive: boolean;
}
