import type { Pool } from 'pg';
import { ConnectionLostError } from '@platform/database';
import { ANNOUNCES_ITSELF } from './ddl-trigger';
import type { Session } from './session';

export interface TransactionOptions {
  /** Closes the connection afterwards, so that nothing of its session reaches the next user. */
  readonly discardConnection?: boolean;
  readonly end?: 'commit' | 'rollback';
}

// Work that waited for a lock must see what its holder committed, whatever the database's default isolation.
const BEGIN = `begin isolation level read committed; set local ${ANNOUNCES_ITSELF} = on`;

export async function inTransaction<Result>(
  pool: Pool,
  work: (session: Session) => Promise<Result>,
  { discardConnection = false, end = 'commit' }: TransactionOptions = {},
): Promise<Result> {
  const client = await pool.connect().catch((cause: unknown) => {
    throw new ConnectionLostError('No database connection', { cause });
  });
  let broken = false;
  let committing = false;
  try {
    await client.query(BEGIN);
    const result = await work(client);
    committing = end === 'commit';
    await client.query(end);
    return result;
  } catch (cause) {
    broken = await client.query('rollback').then(
      () => false,
      () => true,
    );
    throw broken ? new ConnectionLostError('The database connection broke', { cause }, committing) : cause;
  } finally {
    client.release(broken || discardConnection);
  }
}
