import { createHash, createHmac, pbkdf2Sync, randomBytes } from 'node:crypto';
import { DatabaseError, escapeIdentifier as quote, escapeLiteral } from 'pg';
import { GROUP_ROLES } from './names';
import { attempt, oneRow, type Session } from './session';

const DUPLICATE_OBJECT = '42710';
const UNIQUE_VIOLATION = '23505';

/** Roles belong to the cluster and advisory locks to one database, so another database may create them first. */
export async function ensureGroupRoles(session: Session): Promise<void> {
  const { rows } = await session.query<{ name: string }>(
    'select name from unnest($1::text[]) name where to_regrole(name) is null',
    [Object.values(GROUP_ROLES)],
  );
  for (const { name } of rows) {
    await attempt(session, `create role ${quote(name)} nologin`, [DUPLICATE_OBJECT, UNIQUE_VIOLATION]);
  }
}

/** Gives a password the form in which `CREATE ROLE` sends it. */
export type PasswordForm = (password: string) => string;

const HASH_REFUSED = /plain[ -]?text passwords?|hashed passwords? .*not supported/i;

/**
 * Runs a transaction that creates logins. Neon takes only plain passwords, and says so at the commit, so on that
 * refusal alone the whole transaction runs again with them.
 */
export async function withAcceptedPasswords<Result>(
  transaction: (form: PasswordForm) => Promise<Result>,
): Promise<Result> {
  try {
    return await transaction(scramVerifier);
  } catch (error) {
    if (!(error instanceof DatabaseError && HASH_REFUSED.test(error.message))) throw error;
    return transaction((password) => password);
  }
}

/** `password` has been through a `PasswordForm`. */
export async function createLogin(
  session: Session,
  name: string,
  password: string,
  attribute: 'noinherit' | 'bypassrls',
): Promise<void> {
  await session.query(`create role ${quote(name)} login ${attribute} password ${escapeLiteral(password)}`);
  const { database, connects } = await oneRow<{ database: string; connects: boolean }>(
    session,
    `select current_database() as database, has_database_privilege($1, current_database(), 'connect') as connects`,
    [name],
  );
  if (!connects) await session.query(`grant connect on database ${quote(database)} to ${quote(name)}`);
}

/** Gives the control user the rights of roles that it created. A superuser has them already. */
export async function actFor(session: Session, roles: readonly string[]): Promise<void> {
  const { rows } = await session.query<{ name: string }>(
    `select name from unnest($1::text[]) name where to_regrole(name) is not null and not pg_has_role(name, 'usage')`,
    [roles],
  );
  // Only PostgreSQL 16 and later accept a control user that is no superuser, and they know these options.
  for (const { name } of rows) await session.query(`grant ${quote(name)} to current_user with inherit true, set true`);
}

const ITERATIONS = 4096;

export function newPassword(): string {
  return randomBytes(32).toString('base64url');
}

/** What PostgreSQL stores for an ASCII password. `CREATE ROLE` cannot bind values, and its text may be logged. */
export function scramVerifier(password: string): string {
  const salt = randomBytes(16);
  const salted = pbkdf2Sync(password, salt, ITERATIONS, 32, 'sha256');
  const derive = (label: string): Buffer => createHmac('sha256', salted).update(label).digest();
  const storedKey = createHash('sha256').update(derive('Client Key')).digest('base64');
  return `SCRAM-SHA-256$${ITERATIONS}:${salt.toString('base64')}$${storedKey}:${derive('Server Key').toString('base64')}`;
}
