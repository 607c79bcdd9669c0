import { DatabaseError } from 'pg';

/** No connection could be had, or it broke. The `cause` is for the log. */
export class ConnectionLostError extends Error {
  override readonly name = 'ConnectionLostError';

  constructor(
    message: string,
    options: ErrorOptions,
    /** `COMMIT` had been sent, and its answer never came. */
    readonly mayHaveCommitted = false,
  ) {
    super(message, options);
  }
}

const SESSION_ENDED_OR_REFUSED = /^(08|57P|53300)/;
const BROKEN_CLIENT = /^(Connection terminated|Client (has encountered a connection error|was closed))/;

/** True when PostgreSQL ended or refused the session, the socket failed, or pg says in a plain error that it did. */
export function isConnectionLoss(error: unknown): boolean {
  if (error instanceof DatabaseError) return SESSION_ENDED_OR_REFUSED.test(error.code ?? '');
  return error instanceof Error && ('syscall' in error || BROKEN_CLIENT.test(error.message));
}
