import { DatabaseError, type Pool } from 'pg';
import { ANNOUNCES_ITSELF } from './ddl-trigger';
import type { Session } from './session';

/** No connection could be had, or it broke. The `cause` is for the log. */
export class ConnectionLostError extends Error {
  override readonly name = 'ConnectionLostError';
}

export interface TransactionOptions {
  /** Closes the connection afterwards, so that nothing of its session reaches the next user. */
  readonly discardConnection?: boolean;
}

// Work that waited for a lock must see what its holder committed, whatever the database's default isolation.
const BEGIN = `begin isolation level read committed; set local ${ANNOUNCES_ITSELF} = on`;

/** True for PostgreSQL's errors that end a session or refuse one for now. */
export function isConnectionFailure(error: unknown): boolean {
  return error instanceof DatabaseError && /^(08|57P|53300)/.test(error.code ?? '');
}

export async function inTransaction<Result>(
  pool: Pool,
  work: (session: Session) => Promise<Result>,
  { discardConnection = false }: TransactionOptions = {},
): Promise<Result> {
  const client = await pool.connect().catch((cause: unknown) => {
    throw new ConnectionLostError('No database connection', { cause });
  });
  let broken = false;
  try {
    await client.query(BEGIN);
    const result = await work(client);
    await client.query('commit');
    return result;
  } catch (cause) {
    broken = await client.query('rollback').then(
      () => false,
      () => true,
    );
    throw broken ? new ConnectionLostError('The database connection broke', { cause }) : cause;
  } finally {
    client.release(broken || discardConnection);
  }
}
