import { FULL_ACCESS } from '@rowgate/compiler';
import { ApiError, errors } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import type { Caller } from '@engine/caller';
import { toApiError } from '@engine/query';

/** Classes that are the server's fault in SQL that Rowgate wrote, and the caller's in SQL that the caller did. */
const CALLERS_FAULT = /^(09|21|25|2D|38|39|3B|42|54|55|P0|XX000)/;

/**
 * `nextval(16400)` fails with the name of whatever has that OID, and `nextval('proj_x.a')` with whether that project
 * exists. The login has rights on all that the project owns, so each of these is about something else.
 */
function isForeignLookup({ code, file = '', message }: DatabaseError): boolean {
  switch (code) {
    case '3F000':
      return true;
    case '42501':
      return file === 'sequence.c' || (file === 'aclchk.c' && !/ (function|database) /.test(message));
    case '42809':
      return file === 'sequence.c' || file === 'table.c';
    case '42P01':
    case '42704':
      return (file === 'regproc.c' || file === 'namespace.c') && message.includes('.');
    default:
      return code === 'XX000' && (file === 'relation.c' || file === 'ts_cache.c');
  }
}

export function toSqlError(thrown: unknown, caller: Caller): unknown {
  if (thrown instanceof DatabaseError && isForeignLookup(thrown)) return errors.sqlNotOwnObject();
  // No access narrows SQL, so its errors have nothing to conceal.
  const error = toApiError(thrown, { ...caller, access: FULL_ACCESS });
  if (!(thrown instanceof DatabaseError) || !(error instanceof ApiError) || thrown.code === 'PGRST') return error;
  const status = error.status === 500 && CALLERS_FAULT.test(error.code) ? 400 : error.status;
  // The usual hint grants to a group role, and the login is in none.
  return new ApiError(error.code, status, { ...error.text, hint: thrown.hint });
}
