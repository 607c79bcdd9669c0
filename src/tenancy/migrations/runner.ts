import { errors } from '@rowgate/errors';
import { DatabaseError, escapeIdentifier as quote } from 'pg';
import { directRows } from '@platform/database';
import {
  ANNOUNCES_ITSELF,
  EXTENSIONS_SCHEMA,
  type ProjectRecord,
  rolesOf,
  schemaOf,
  type Session,
} from '@tenancy/control';
import { plainIndexStatement } from './concurrent-index';
import { installExtension } from './extensions';
import { assertIsolated } from './isolation-check';
import { linesBefore, splitStatements, type Statement } from './statements';
import { vet } from './vetting';

/** A migration that waits for a table's lock holds up every request behind it. */
const LOCK_TIMEOUT = '30s';

// `DISCARD ALL` cannot run in a transaction, and after it a pooler has given the connection to somebody else.
const CLEAN_SESSION = `
  close all; reset role; reset all; deallocate all; unlisten *; select pg_advisory_unlock_all();
  set local ${ANNOUNCES_ITSELF} = on; discard temp; discard sequences`;

const INSUFFICIENT_PRIVILEGE = '42501';
const PRIVILEGE_HINT = "A migration runs as the project's owner role, which has rights in the project's schema alone.";

/** Runs a migration's SQL in the caller's transaction, as the project's owner, and leaves the session as it was. */
export async function runMigration(session: Session, project: ProjectRecord, sql: string): Promise<void> {
  const statements = vet(await splitStatements(sql));
  const schema = schemaOf(project.id);
  const roles = rolesOf(project);
  const asOwner = `set local role ${quote(roles.owner)}`;

  await session.query(`
    ${asOwner};
    set local search_path = ${quote(schema)}, ${EXTENSIONS_SCHEMA};
    set local statement_timeout = 0;
    set local lock_timeout = '${LOCK_TIMEOUT}'`);
  for (const statement of statements) {
    await execute(session, statement, asOwner).catch((error: unknown) => {
      throw asMigrationError(error, statement);
    });
  }
  // Deferred triggers must fire now, while the role is still the owner.
  await session.query('set constraints all immediate').catch((error: unknown) => {
    throw asMigrationError(error);
  });
  await session.query(CLEAN_SESSION);
  await assertIsolated(session, schema, roles);
}

async function execute(session: Session, statement: Statement, asOwner: string): Promise<void> {
  const { node, text, line } = statement;
  if ('CreateExtensionStmt' in node) {
    await session.query('set local role none');
    await installExtension(session, node.CreateExtensionStmt, line);
    await session.query(asOwner);
  } else if ('IndexStmt' in node && node.IndexStmt.concurrent) {
    await session.query(await plainIndexStatement(session, statement, node.IndexStmt));
  } else {
    directRows(session, 'nobody');
    await session.query(text);
  }
}

function asMigrationError(error: unknown, statement?: Statement): unknown {
  if (!(error instanceof DatabaseError) || error.code === undefined) return error;
  return errors.migrationFailed({
    sqlState: error.code,
    message: error.message,
    line: statement ? statement.line + linesBefore(statement.text, Number(error.position ?? 1) - 1) : null,
    detail: error.detail,
    context: error.where,
    hint: error.hint ?? (error.code === INSUFFICIENT_PRIVILEGE ? PRIVILEGE_HINT : undefined),
  });
}
