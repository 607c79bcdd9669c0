import type { AnyRow, Json, RelationName, RowOf, SchemaTypes, Written } from './schema';

type JsonObject = Readonly<Record<string, Json | undefined>>;
type Column<Row> = keyof Row & string;
type OneOrMany<Value> = Value | readonly Value[];

export interface OrderTerm {
  /** A column, an alias, or `join.column`. */
  column: string;
  path?: string;
  aggregate?: 'sum' | 'avg' | 'min' | 'max' | 'count';
  direction?: 'asc' | 'desc';
  nullsFirst?: boolean;
}

export interface Meta {
  cardinality?: 'one' | 'maybe' | 'many';
  count?: 'exact' | 'planned' | 'estimated';
  head?: boolean;
  maxAffected?: number;
  rollback?: boolean;
  missing?: 'null' | 'default';
  handling?: 'strict' | 'lenient';
  timezone?: string;
  columns?: readonly string[];
  stripNulls?: boolean;
  explain?: Partial<Record<'analyze' | 'verbose' | 'settings' | 'buffers' | 'wal', boolean>>;
  headers?: Readonly<Record<string, string>>;
}

interface Shown<Row> {
  select?: readonly (Column<Row> | '*' | JsonObject)[];
  join?: JsonObject;
}

interface Operation<Row> extends Shown<Row> {
  schema?: string;
  $meta?: Meta;
}

interface Reading<Row> extends Operation<Row> {
  where?: JsonObject;
  having?: JsonObject;
  distinct?: boolean | readonly (string | { column: string; path?: string })[];
  order?: readonly OrderTerm[];
  limit?: number;
  offset?: number;
  cursor?: string;
}

/** `Filled` stands for values that may lack columns, which a transaction's `refs` supply. */
type Writing<Insert, Update, Filled> =
  | { type: 'insert' | 'put'; values: OneOrMany<Insert | Filled>; with?: undefined }
  | { type: 'insert'; values: OneOrMany<(Insert | Filled) & AnyRow>; with: readonly string[] }
  | {
      type: 'upsert';
      values: OneOrMany<Insert | Filled>;
      onConflict?: string | readonly string[];
      ignoreDuplicates?: boolean;
    }
  | {
      type: 'update';
      values?: OneOrMany<Update>;
      where?: JsonObject;
      increment?: Partial<Record<Column<Update>, number | string>>;
      merge?: Partial<Record<Column<Update>, Json>>;
    }
  | { type: 'delete'; where?: JsonObject };

/** An operation on one table or view. */
export type TableDocument<Schema extends SchemaTypes, Name extends string, Filled = never> = { from: Name } & (
  | ({ type?: 'query'; group?: readonly string[] } & Reading<RowOf<Schema, Name>>)
  | (Writing<Written<Schema, Name, 'Insert'>, Written<Schema, Name, 'Update'>, Filled> & Operation<RowOf<Schema, Name>>)
);

export interface CallDocument<Schema extends SchemaTypes> extends Omit<Reading<AnyRow>, 'join'> {
  type: 'rpc';
  function: keyof Schema['Functions'] & string;
  args?: Json;
  httpMethod?: 'GET' | 'POST';
  paramsType?: 'named' | 'positional';
  inputType?: 'json' | 'text' | 'binary' | 'xml';
}

export type QueryDocument<Schema extends SchemaTypes> =
  { [Name in RelationName<Schema>]: TableDocument<Schema, Name> }[RelationName<Schema>] | CallDocument<Schema>;

/** `refs` fills a column from an earlier operation's row: `{ order_id: '0.id' }`. */
export type TransactionStep<Schema extends SchemaTypes> =
  | QueryDocument<Schema>
  | {
      [Name in RelationName<Schema>]: TableDocument<Schema, Name, Partial<Written<Schema, Name, 'Insert'>>> & {
        refs: Partial<Record<Column<RowOf<Schema, Name>>, string>>;
      };
    }[RelationName<Schema>];

export interface TransactionOptions {
  isolation?: 'read committed' | 'repeatable read' | 'serializable';
}

export interface TransactionResult {
  /** `cursor` asks for the next page of an operation that has one. */
  results: { data: Json; count: number | null; cursor?: string }[];
}

export interface SqlResult<Row> {
  columns: string[];
  rows: Row[];
  affected_rows: number | null;
}

export interface VectorSearch<Name, Row> extends Shown<Row> {
  table: Name;
  column: Column<Row>;
  vector: readonly number[];
  metric?: 'cosine' | 'l2' | 'inner_product';
  limit?: number;
  threshold?: number;
  efSearch?: number;
  where?: JsonObject;
}
