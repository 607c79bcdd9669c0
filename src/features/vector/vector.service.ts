import { Injectable } from '@nestjs/common';
import type { Query } from '@rowgate/ast';
import type { Table } from '@rowgate/catalog';
import { readDocument } from '@rowgate/json-query';
import { pace } from '@rowgate/parsing';
import { parseAccept } from '@rowgate/postgrest';
import type { BatchedTransaction } from '@platform/database';
import { readText } from '@platform/http';
import { resolveProfile, schemaHeaders } from '@engine/caller';
import type { ApiRequest } from '@engine/http';
import { type Outcome, type Planner, type PreparedQuery, replyFor, type Work } from '@engine/query';
import { checkVector, parseSearch } from './search';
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
  async search(request: ApiRequest, planner: Planner): Promise<Work> {
    const { context, view, operators } = planner;
    const { caller } = context;
    const { schema, announced } = resolveProfile(caller.tenant, context);
    const search = parseSearch(await pace(readDocument(await readText(request))), context.limits.query, operators);
    const prepare = (query: Query): PreparedQuery => planner.prepareDerived(query);
    const queries = new SearchQueries(search, schema, {
      formats: parseAccept(context.headers.accept),
      content: 'rows',
    });

    const table = view.catalog.schemas.get(schema)?.tables.get(search.table);
    const field = table?.columns.get(search.column) ?? table?.computedFields.get(search.column);
    const native = field?.type.vector !== undefined;
    const indexed = native && table !== undefined && mayUseIndex(table, search.column);
    const first = planner.prepare(queries.rows(!indexed));
    // After the planner, so that a hidden column's type stays hidden.
    checkVector(search, field?.type.base ?? '');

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
