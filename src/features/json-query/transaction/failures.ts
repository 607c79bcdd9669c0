import { ApiError } from '@rowgate/errors';
import type { Paced } from '@rowgate/parsing';
import { DatabaseError } from 'pg';
import type { Caller } from '@engine/caller';
import { toApiError } from '@engine/query';
import type { Step } from './step';

/** A serialization failure, and a deadlock. */
const LOST_RACE = new Set(['40001', '40P01']);

function located(error: unknown, place: string, operation: number | null): unknown {
  if (!(error instanceof ApiError)) return error;
  const text = { message: `${place} failed: ${error.message}`, details: { operation, details: error.body.details } };
  if (!LOST_RACE.has(error.code)) return error.with(text);
  const hint = 'It met a concurrent transaction, and nothing was changed. Retry the whole transaction.';
  return new ApiError(error.code, 409, { ...text, hint });
}

export const operationFailure = (error: unknown, index: number): unknown => located(error, `Operation ${index}`, index);

/** Whatever goes wrong in `action` is laid to that operation. */
export function inOperation<Result>(index: number, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw operationFailure(error, index);
  }
}

export function* inPacedOperation<Result>(index: number, work: Paced<Result>): Paced<Result> {
  try {
    return yield* work;
  } catch (error) {
    throw operationFailure(error, index);
  }
}

/** The index of the operation that an error has been laid to. */
export function failedOperation(error: unknown): number | null | undefined {
  const details = error instanceof ApiError ? error.text.details : undefined;
  return (details as { operation?: number | null } | undefined)?.operation;
}

/** A deferred constraint names only its table, so it is laid to an operation only when no other can be at fault. */
export function commitFailure(error: unknown, steps: readonly Step[], caller: Caller): unknown {
  const writers = steps.filter(({ prepared }) => !prepared.compiled.readOnly);
  const table = error instanceof DatabaseError ? error.table : undefined;
  const mayBreak = ({ prepared: { query, compiled } }: Step): boolean =>
    table === undefined ||
    query.operation.kind !== 'insert' ||
    query.operation.name === table ||
    compiled.steps.length > 0;
  const [suspect, another] = writers.length === 1 ? writers : writers.filter(mayBreak);
  const failure = toApiError(error, caller);
  return suspect && !another
    ? located(failure, `At commit, operation ${suspect.index}`, suspect.index)
    : located(failure, 'The commit', null);
}
