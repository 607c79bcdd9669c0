import { type ClientBase, DatabaseError, escapeLiteral } from 'pg';

/** A control connection inside a transaction. */
export type Session = Pick<ClientBase, 'query'>;

/** Waits for a named lock. It ends with the transaction, which is what a transaction pooler allows. */
export async function lock(session: Session, name: string): Promise<void> {
  await session.query('select pg_advisory_xact_lock(hashtextextended($1, 0))', [`rowgate:${name}`]);
}

/** The same without waiting. It binds no value, since a bound statement keeps its snapshot until the next one. */
export async function tryLock(session: Session, name: string): Promise<boolean> {
  const key = `hashtextextended(${escapeLiteral(`rowgate:${name}`)}, 0)`;
  return (await oneRow<{ locked: boolean }>(session, `select pg_try_advisory_xact_lock(${key}) as locked`)).locked;
}

export function hasSqlState(error: unknown, ...states: readonly string[]): boolean {
  return error instanceof DatabaseError && states.includes(error.code ?? '');
}

/** Runs SQL that may fail in one of the given ways without ending the transaction. False when it did. */
export async function attempt(session: Session, sql: string, tolerated: readonly string[]): Promise<boolean> {
  try {
    await session.query(`savepoint attempt; ${sql}; release attempt`);
    return true;
  } catch (error) {
    if (!hasSqlState(error, ...tolerated)) throw error;
    await session.query('rollback to attempt; release attempt');
    return false;
  }
}

/** The row of a query that always returns one. */
export async function oneRow<Row extends object>(session: Session, sql: string, values?: unknown[]): Promise<Row> {
  const [row] = (await session.query<Row>(sql, values)).rows;
  if (!row) throw new Error(`No row came from: ${sql}`);
  return row;
}
