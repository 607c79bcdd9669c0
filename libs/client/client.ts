import { type PostgrestBuilder, PostgrestClient } from '@supabase/postgrest-js';
import { apiUrl, type ClientOptions, fetchAsUser } from './connection';
import type {
  CallDocument,
  Meta,
  SqlResult,
  TableDocument,
  TransactionOptions,
  TransactionResult,
  TransactionStep,
  VectorSearch,
} from './documents';
import { pagesOf, Request } from './pages';
import type { AnyRow, DefaultSchema, Json, Protocol, RelationName, RowOf } from './schema';
import type { SchemaName, SchemaOf, SchemaTypes, StoredRow, TableBuilder, Untyped } from './schema';

type Rest<Schema extends SchemaTypes> = PostgrestClient<Record<string, Schema>, Protocol, string, Schema>;
type Answer<Result> = PostgrestBuilder<Protocol, Result>;

type Selection = readonly unknown[] | undefined;

/** A list of plain columns picks them. Aliases and embeds are not followed. */
type Selected<Row, Stored, Document> = Document extends { select: readonly (infer Item)[] }
  ? [Item] extends [keyof Row]
    ? Pick<Row, Item>
    : ('*' extends Item ? Stored : Pick<Row, Item & keyof Row>) & AnyRow
  : Stored;

type Rows<Row, Document> = Document extends { $meta: { cardinality: 'one' } }
  ? Row
  : Document extends { $meta: { cardinality: 'maybe' } }
    ? Row | null
    : Row[];

/** A request is sent when it is awaited, and gives `{ data, error, count, status }`. */
export class RowgateClient<Schema extends SchemaTypes> {
  readonly rpc: Rest<Schema>['rpc'];
  private readonly rest: Rest<Schema>;

  constructor(url: string, key?: string, options: ClientOptions = {}) {
    const { schema, timeout } = options;
    const headers = { ...options.headers, ...(key && { apikey: key }) };
    this.rest = new PostgrestClient(apiUrl(url), { headers, schema, timeout, fetch: fetchAsUser(options) });
    this.rpc = this.rest.rpc.bind(this.rest);
  }

  from<Name extends RelationName<Schema>>(name: Name): TableBuilder<Schema, Name> {
    return this.rest.from(encodeURIComponent(name)) as unknown as TableBuilder<Schema, Name>;
  }

  /** Runs one JSON query. */
  query<Name extends RelationName<Schema>, const Select extends Selection = undefined, const Given extends Meta = Meta>(
    document: TableDocument<Schema, Name> & { select?: Select; $meta?: Given },
  ): Answer<Rows<Selected<RowOf<Schema, Name>, StoredRow<Schema, Name>, { select: Select }>, { $meta: Given }>>;
  query(document: CallDocument<Schema>): Answer<Json>;
  query(document: { $meta?: Meta }): Answer<unknown> {
    const count = document.$meta?.count;
    const request = this.post('_query', document);
    // postgrest-js reads a total only if its own header asked for one.
    return count ? request.setHeader('Prefer', `count=${count}`) : request;
  }

  /** Runs JSON queries so that all take effect or none does. */
  transaction(operations: readonly TransactionStep<Schema>[], options?: TransactionOptions): Answer<TransactionResult> {
    return this.post('_transaction', { operations, ...options });
  }

  /** Runs one statement. It takes a service key. */
  sql<Row = AnyRow>(query: string, params: readonly Json[] = []): Answer<SqlResult<Row>> {
    return this.post('sql', { query, params });
  }

  vectorSearch<Name extends RelationName<Schema>, const Select extends Selection = undefined>(
    search: VectorSearch<Name, RowOf<Schema, Name>> & { select?: Select },
  ): Answer<(Selected<RowOf<Schema, Name>, StoredRow<Schema, Name>, { select: Select }> & { _distance: number })[]> {
    return this.post('vector/search', search);
  }

  /** Yields the rows of a `from().select()`, an `rpc()` or a `query()`, a page at a time. Errors are thrown. */
  pages<Row>(query: PromiseLike<{ data: Row[] | null }>): AsyncGenerator<Row[], void> {
    return pagesOf(query);
  }

  private post<Result>(path: string, body: object): Answer<Result> {
    const { url, headers, schemaName: schema, fetch } = this.rest;
    return new Request({ method: 'POST', url: new URL(`${url}/${path}`), headers, schema, fetch, body });
  }
}

/** `key` is one of a project's API keys. Single-database mode has none. */
export function createClient<Database = Untyped, Name extends string = DefaultSchema<Database>>(
  url: string,
  key?: string,
  options?: ClientOptions<SchemaName<Database>>,
): RowgateClient<SchemaOf<Database, Name>> {
  return new RowgateClient(url, key, options);
}
