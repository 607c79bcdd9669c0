import { errors } from '@rowgate/errors';
import { type ClientBase, DatabaseError } from 'pg';
import { DatabaseClient } from './database-client';

export const QUERY_CANCELED = '57014';
const TERMINATED = '57P01';

export const wasInterrupted = (client: ClientBase): boolean => client instanceof DatabaseClient && client.interrupted;

/** Whether the error is PostgreSQL's answer to an interruption of Rowgate's own. */
export function answersInterruption(client: ClientBase, error: unknown): error is DatabaseError {
  const code = error instanceof DatabaseError ? error.code : undefined;
  return wasInterrupted(client) && (code === QUERY_CANCELED || code === TERMINATED);
}

/** PostgreSQL answers an interrupted wait for a standby as a success, which promises more than has happened. */
export function checkReplicated(client: ClientBase): void {
  if (client instanceof DatabaseClient && client.unreplicated) throw errors.replicationTimeout();
}
