import { Injectable } from '@nestjs/common';
import type { Query } from '@rowgate/ast';
import type { Table } from '@rowgate/catalog';
import { parseDocument } from '@rowgate/json-query';
import { OperatorRegistry } from '@rowgate/operators';
import { parseAccept } from '@rowgate/postgrest';
import type { BatchedTransaction } from '../../platform/database/batched-transaction';
import type { ApiRequest } from '../../engine/http/api-request';
import { readText } from '../../platform/http/json-body';
import { resolveProfile, schemaHeaders } from '../../engine/caller/profile';
import type { Outcome } from '../../engine/query/outcome';
import { replyFor } from '../../engine/query/outcome-reply';
import type { PreparedQuery } from '../../engine/query/prepared-query';
import { QueryService } from '../../engine/query/query.service';
import type { Work } from '../../engine/query/work';
import { SchemaSource } from '../../engine/schema/schema-source';
import { parseSearch } from './search';
import { SearchQueries } from './search-queries';
import { SearchRun } from './search-run';

const APPROXIMATE_METHODS = new Set(['hnsw', 'ivfflat']);

/** The indexes behind a view or a partitioned table are out of sight, so those may have one. */
function mayUseIndex({ kind, indexes }: Table, column: string): boolean {
  if (kind !== 'table') return true;
  return indexes.some(({ method, columns }) => APPROXIMATE_METHODS.has(method) && (columns[0] ?? column) === column);
}

/** The front end for nearest-neighbour search. */
@Injectable()
export class VectorService {
  constructor(
    private readonly schemas: SchemaSource,
    private readonly queries: QueryService,
    private readonly operators: OperatorRegistry,
  ) {}

  async search(request: ApiRequest): Promise<Work> {
    const { caller } = request;
    const { schema, announced } = resolveProfile(caller.tenant, request);
    const search = parseSearch(parseDocument(await readText(request)), request.limits.query, this.operators);
    const view = await this.schemas.view(caller.tenant, caller.role);
    const prepare = (query: Query): PreparedQuery => this.queries.prepareDerived(query, caller, view);
    const queries = new SearchQueries(search, schema, {
      formats: parseAccept(request.headers.accept),
      content: 'rows',
    });

    const table = view.catalog.schemas.get(schema)?.tables.get(search.table);
    const field = table?.columns.get(search.column) ?? table?.computedFields.get(search.column);
    const native = field?.type.vector !== undefined;
    const indexed = native && table !== undefined && mayUseIndex(table, search.column);
    const first = this.queries.prepare(queries.rows(!indexed), caller, view);

    const find = (transaction: BatchedTransaction): Promise<Outcome> => {
      const run = new SearchRun(queries, prepare, transaction);
      if (indexed) return run.byIndex(first, Math.min(search.limit, caller.tenant.settings.maxRows ?? Infinity));
      return native ? first.run(transaction) : run.overArrays(first);
    };
    return {
      needs: first.needs,
      queries: [first.compiled],
      run: async (transaction) => {
        const outcome = await find(transaction);
        await transaction.finish();
        const headers = schemaHeaders(view.catalog.version, announced);
        return replyFor(first, outcome, headers);
      },
    };
  }
}
