import { errors } from '@rowgate/errors';
import type { RangeVar } from 'libpg-query';
import { type ClientBase, escapeIdentifier as quote } from 'pg';
import { sqlTokens } from '@platform/database';
import { belongsTo, type Session } from '@tenancy/control';
import { nodesOf } from '@tenancy/logical-names';
import { splitStatements, type Statement } from './statements';

const SMALL_TABLE_MIB = 64;

/** Such a statement waits for every older transaction of the database, and holds up no request meanwhile. */
export const CONCURRENT_WAIT = '10min';

/** Such a statement cannot run in a transaction. */
export function isConcurrent({ node }: Statement): boolean {
  if ('IndexStmt' in node) return node.IndexStmt.concurrent === true;
  if ('DropStmt' in node) return node.DropStmt.concurrent === true;
  if ('ReindexStmt' in node) return [...nodesOf(node, 'DefElem')].some(({ defname }) => defname === 'concurrently');
  return 'AlterTableStmt' in node && [...nodesOf(node, 'PartitionCmd')].some(({ concurrent }) => concurrent);
}

const nameOf = ({ schemaname = 'public', relname = '' }: RangeVar = {}): string => `${schemaname}.${relname}`;

/** The concurrent statements, but for an index of a table that the migration itself creates, which nobody uses yet. */
export function runningAlone(statements: readonly Statement[]): Set<Statement> {
  const created = new Set<string>();
  const alone = new Set<Statement>();
  for (const statement of statements) {
    const { node } = statement;
    if ('CreateStmt' in node && !node.CreateStmt.if_not_exists) created.add(nameOf(node.CreateStmt.relation));
    if (isConcurrent(statement) && !('IndexStmt' in node && created.has(nameOf(node.IndexStmt.relation)))) {
      alone.add(statement);
    }
  }
  return alone;
}

/** The same statement for a transaction. Comments and strings that spell the keyword are left alone. */
export async function plainForm(text: string): Promise<string> {
  const tokens = await sqlTokens(text);
  const at = tokens.findIndex((token) => token.text.toLowerCase() === 'concurrently');
  const token = tokens[at];
  if (!token) return text;
  const bytes = Buffer.from(text);
  // As an option in parentheses, it needs something to stand in its place.
  const option = ['(', ','].includes(tokens[at - 1]?.text ?? '') ? 'verbose' : '';
  return bytes.toString('utf8', 0, token.start) + option + bytes.toString('utf8', token.end);
}

/** Where only the plain form can run: on a large table that would block writes for long, which the author asked to avoid. */
export async function refuseLargeTable(session: Session, text: string, line: number): Promise<void> {
  const parsed = await splitStatements(text);
  const [[index], [reindex]] = [nodesOf(parsed, 'IndexStmt'), nodesOf(parsed, 'ReindexStmt')];
  const { schemaname, relname } = (index ?? reindex)?.relation ?? {};
  if (!index && !reindex) return;
  const { rowCount: large } = await session.query(
    `select from pg_class t
     where oid = to_regclass($1)
       and coalesce((select sum(pg_relation_size(relid)) from pg_partition_tree(t.oid)), pg_relation_size(t.oid)) > $2
       and not exists (select from pg_index join pg_class i on i.oid = indexrelid
                       where indrelid = t.oid and i.relname = $3 and indisvalid)`,
    [
      [schemaname, relname].flatMap((part) => (part ? quote(part) : [])).join('.') || null,
      SMALL_TABLE_MIB * 2 ** 20,
      index?.idxname,
    ],
  );
  if (!large && relname !== undefined) return;
  throw errors.migrationRefused(
    line,
    `CONCURRENTLY cannot run through a pooler, and without it a table over ${SMALL_TABLE_MIB} MiB would block writes`,
    "Give the database's own address as DATABASE_DIRECT_URL, or as the project's directUrl.",
  );
}

// An index of a partitioned table is invalid, on purpose, until each partition has its own.
const INVALID_INDEXES = `
  select indexrelid::text as id, format('%I.%I', own.nspname, i.relname) as name, i.relname
  from pg_index join pg_class i on i.oid = indexrelid join pg_namespace own on own.oid = i.relnamespace
  where not indisvalid and i.relkind = 'i' and ${belongsTo('own.nspname', '$1')}`;

interface InvalidIndex {
  readonly id: string;
  readonly name: string;
  readonly relname: string;
}

/**
 * Runs a statement outside any transaction, and drops the invalid index that its failure leaves. One that an interrupted
 * run left goes first, since `IF NOT EXISTS` would take it for the finished index.
 */
export async function runConcurrently(
  client: Pick<ClientBase, 'query'>,
  schema: string,
  { node, text }: Statement,
): Promise<void> {
  const invalid = async (): Promise<InvalidIndex[]> =>
    (await client.query<InvalidIndex>(INVALID_INDEXES, [schema])).rows;
  const drop = async (indexes: readonly InvalidIndex[]): Promise<void> => {
    for (const { name } of indexes) await client.query(`drop index concurrently if exists ${name}`);
  };
  const before = await invalid();
  if ('IndexStmt' in node) await drop(before.filter(({ relname }) => relname === node.IndexStmt.idxname));
  try {
    await client.query(text);
  } catch (error) {
    // The migration's own timeouts may be what ended it. The clean-up blocks nobody while it waits.
    await client.query(`set statement_timeout = 0; set lock_timeout = '${CONCURRENT_WAIT}'`);
    await drop((await invalid()).filter(({ id }) => !before.some((earlier) => earlier.id === id)));
    throw error;
  }
}
