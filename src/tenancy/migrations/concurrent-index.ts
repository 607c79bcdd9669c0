import { errors } from '@rowgate/errors';
import type { IndexStmt } from 'libpg-query';
import { escapeIdentifier as quote } from 'pg';
import type { Session } from '@tenancy/control';
import { type Statement, withoutKeyword } from './statements';

export const SMALL_TABLE_MIB = 64;

/**
 * `CREATE INDEX CONCURRENTLY` cannot run in a transaction. A small table is indexed in a moment, so it gets the plain
 * statement. On a large one that would block writes for long, which is what the author asked to avoid.
 */
export async function plainIndexStatement(session: Session, statement: Statement, index: IndexStmt): Promise<string> {
  const table = [index.relation?.schemaname, index.relation?.relname].filter((part) => part !== undefined);
  const { rowCount: large } = await session.query(
    `select from pg_class t
     where oid = to_regclass($1)
       and coalesce((select sum(pg_relation_size(relid)) from pg_partition_tree(t.oid)), pg_relation_size(t.oid)) > $2
       and not exists (select from pg_index join pg_class i on i.oid = indexrelid
                       where indrelid = t.oid and i.relname = $3 and indisvalid)`,
    [table.map(quote).join('.'), SMALL_TABLE_MIB * 2 ** 20, index.idxname],
  );
  if (large) {
    throw errors.migrationRefused(
      statement.line,
      `CONCURRENTLY cannot run in a migration's transaction, and without it a table over ${SMALL_TABLE_MIB} MiB would block writes`,
      'Run the statement by hand, in psql as the DATABASE_URL user and outside a transaction, with the table named ' +
        'as proj_{id}.table. Then write IF NOT EXISTS here. Or remove CONCURRENTLY to accept the wait.',
    );
  }
  return withoutKeyword(statement.text, 'concurrently');
}
