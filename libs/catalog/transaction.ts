/** Runs SQL on one connection and gives its rows. Without parameters, the text may hold several statements. */
export type RunSql = (sql: string, parameters?: unknown[]) => Promise<unknown[]>;

/**
 * The empty search path makes PostgreSQL qualify every name that it prints. The planner settings keep it on index
 * look-ups: its statistics cannot tell that a schema is a thousandth of the catalog, and are stale after a migration.
 */
const BEGIN = `
  begin isolation level repeatable read read only;
  set local search_path = '';
  set local quote_all_identifiers = off;
  set local jit = off;
  set local enable_seqscan = off;
  set local enable_hashjoin = off;
  set local enable_mergejoin = off;
  set local max_parallel_workers_per_gather = 0;
  set local timezone = 'UTC';
  set local datestyle = 'ISO';
  set local intervalstyle = 'postgres';
  set local statement_timeout = '30s'`;

/** Gives `read` one unchanging view of the catalog. After a failure the connection must be discarded. */
export async function inCatalogTransaction<Result>(run: RunSql, read: () => Promise<Result>): Promise<Result> {
  await run(BEGIN);
  const result = await read();
  await run('commit');
  return result;
}
