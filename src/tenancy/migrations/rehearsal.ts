import { ApiError } from '@rowgate/errors';
import { escapeIdentifier as quote } from 'pg';
import { belongsTo, oneRow, schemaOf, type Session } from '@tenancy/control';
import { nodesOf } from '@tenancy/logical-names';
import { asMigrationError } from './failures';
import { Runner, type RunOptions, warnOfOpenTables } from './runner';
import { splitStatements, type Statement } from './statements';
import { addsEnumValue, isCommit } from './vetting';

const UNSAFE_ENUM_VALUE = '55P04';

/** The nearest that a transaction can come to its start, once it has made its constraints immediate. */
const DEFER = 'set constraints all deferred';

const SEQUENCES = `
  select format('alter sequence %s increment by %s', seqrelid::regclass, seqincrement) as sql
  from pg_sequence join pg_class c on c.oid = seqrelid join pg_namespace n on n.oid = relnamespace
  where ${belongsTo('nspname', '$1')}`;

const LABEL = 'enumtypid = to_regtype($1) and enumlabel = $2';
const NEXT_OID = `pg_nextoid('pg_enum', 'oid', 'pg_enum_oid_index')`;
// PostgreSQL compares even OIDs as numbers, and looks up the order of odd ones.
const RENUMBER = `
  update pg_enum set oid = (select id from unnest(array[${NEXT_OID}, ${NEXT_OID}, ${NEXT_OID}]) id where id::int8 % 2 = 1 limit 1)
  where ${LABEL}`;

/** `setval` outlasts a rollback, unless the transaction has given the sequence new storage, as any change does. */
async function shieldSequences(session: Session, schema: string): Promise<void> {
  const { rows } = await session.query<{ sql: string }>(SEQUENCES, [schema]);
  await session.query([`set local lock_timeout = '30s'`, ...rows.map(({ sql }) => sql)].join(';'));
}

/**
 * PostgreSQL refuses to use an enum's new value before its commit, because a rollback could leave it in an index. It
 * knows such a value by its OID, so a superuser can lift the ban with another. Nothing can read an entry that is left.
 */
async function addUsableValue(session: Session, runner: Runner, statement: Statement): Promise<void> {
  const [added] = nodesOf(await splitStatements((await runner.map(statement)).text), 'AlterEnumStmt');
  const type = [...nodesOf(added?.typeName ?? [], 'String')].map(({ sval = '' }) => quote(sval)).reverse();
  const label = [type.join('.'), added?.newVal ?? ''];
  const { rowCount: existed } = await session.query(`select from pg_enum where ${LABEL}`, label);
  await runner.run(statement);
  await runner.asOperator(async () => {
    const { can } = await oneRow<{ can: boolean }>(
      session,
      'select rolsuper as can from pg_roles where rolname = current_user',
    );
    if (can && !existed) await session.query(RENUMBER, label);
  });
}

/** Runs a migration in a transaction that will be rolled back. False if it could not be taken to its end in one. */
export async function rehearse(session: Session, options: RunOptions): Promise<boolean> {
  const { project, statements, report } = options;
  if (statements.some(({ text }) => /\bsetval\b/i.test(text))) await shieldSequences(session, schemaOf(project.id));
  const runner = await Runner.start(session, options);
  const fail = (error: unknown): never => {
    throw asMigrationError(error, project);
  };
  try {
    for (const statement of statements) {
      if (isCommit(statement)) await session.query(`set constraints all immediate; ${DEFER}`).catch(fail);
      await (addsEnumValue(statement) ? addUsableValue(session, runner, statement) : runner.run(statement));
    }
  } catch (error) {
    if (!(error instanceof ApiError) || error.code !== UNSAFE_ENUM_VALUE) throw error;
    report.warnings.add(`${error.message}. A real run commits that value first. The dry run ends here.`);
    return false;
  }
  await runner.finish();
  await session.query(DEFER);
  await warnOfOpenTables(session, options);
  return true;
}
