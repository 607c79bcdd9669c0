import { errors } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import { isConnectionLoss } from './connection-loss';

/** What is known of a transaction in which a batch failed. */
export interface TransactionFailure {
  /** As pg reported it. */
  readonly cause: unknown;
  /** The statement that failed had run before on this connection, under its name. */
  readonly warm: boolean;
  /** False when it is certain that nothing was written. */
  readonly mayHaveCommitted: boolean;
  /** The connection broke before PostgreSQL had answered anything, as one does that died while idle. */
  readonly foundDead: boolean;
}

const failures = new WeakMap<object, TransactionFailure>();

/** The failure behind an error that `BatchedTransaction.run` threw. */
export const failureBehind = (error: unknown): TransactionFailure | undefined => failures.get(error as object);

/** PostgreSQL answers in order and skips what follows its error. A pooler's errors, which name no routine, prove nothing. */
export const isPostgresVerdict = (error: unknown): boolean =>
  error instanceof DatabaseError && error.routine !== undefined;

/** What to throw in place of `thrown`, which the work made of the failure. */
export function reportFailure(thrown: unknown, failure: TransactionFailure, connectionLost: boolean): unknown {
  const { cause, mayHaveCommitted } = failure;
  let error = thrown;
  if (connectionLost && mayHaveCommitted) error = Object.assign(errors.outcomeUnknown(), { cause });
  else if (connectionLost && !isConnectionLoss(cause)) error = Object.assign(errors.databaseUnavailable(), { cause });
  if (typeof error === 'object' && error !== null) failures.set(error, failure);
  return error;
}
