import { FULL_ACCESS } from '@rowgate/compiler';
import { ApiError } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import type { Caller } from '@engine/caller';
import { toApiError } from '@engine/query';

/** Classes that are the server's fault in SQL that Rowgate wrote, and the caller's in SQL that the caller did. */
const CALLERS_FAULT = /^(09|25|2D|38|39|3B|42|54|55|P0)/;

export function toSqlError(thrown: unknown, caller: Caller): unknown {
  // No access narrows SQL, so its errors have nothing to conceal.
  const error = toApiError(thrown, { ...caller, access: FULL_ACCESS });
  if (!(thrown instanceof DatabaseError) || !(error instanceof ApiError) || thrown.code === 'PGRST') return error;
  const status = error.status === 500 && CALLERS_FAULT.test(error.code) ? 400 : error.status;
  // The usual hint grants to a group role, and the login is in none.
  return new ApiError(error.code, status, { ...error.text, hint: thrown.hint });
}
