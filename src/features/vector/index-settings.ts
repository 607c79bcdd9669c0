import type { BoundStatement } from '@platform/database';
import { MAX_EF_SEARCH } from './search-body';

/** Iterative scans came with pgvector 0.8, and earlier versions refuse the setting. 40 is pgvector's default. */
const TEXT = `
  select
    set_config('hnsw.ef_search', least(${MAX_EF_SEARCH}, greatest(
      $1::int8, coalesce($2::int8, nullif(current_setting('hnsw.ef_search', true), '')::int8, 40)
    ))::text, true),
    (
      select set_config('hnsw.iterative_scan', 'strict_order', true) from pg_catalog.pg_extension
      where extname = 'vector' and extversion !~ '^0[.][0-7][.]'
    )`;

/** Tunes HNSW for this transaction alone. One pass finds `ef_search` rows at most, so that is at least the limit. */
export function indexSettings(limit: number, efSearch: number | undefined): BoundStatement {
  return { name: 'hnsw', text: TEXT, values: [String(limit), efSearch === undefined ? null : String(efSearch)] };
}
