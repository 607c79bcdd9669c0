import { type Grant, ROW_REFUSED } from '@rowgate/compiler';
import { ApiError, errors, statusOfSqlState } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import { isConnectionLoss } from '@platform/database';
import type { Caller } from '@engine/caller';
import { concealedText, type ErrorSource } from './concealed-errors';
import { grantHint, timeoutHint } from './hints';
import { raisedError } from './raised-error';

const INSUFFICIENT_PRIVILEGE = '42501';
const UNDEFINED_OBJECT = '42704';
const RECURSION_LINES = 10;

/** Source files of PostGIS and PostgreSQL that report bad geometry, SRIDs and search text as internal errors. */
const INPUT_PARSERS = new Set(['lwgeom_pg.c', 'lwgeom_transform.c', 'tsquery.c']);

const VECTOR_PARSERS = new Set(['vector.c', 'halfvec.c']);

/** pgvector says what it expected of a vector's length, but not of its elements. */
function vectorHint({ code, file = '' }: DatabaseError): string | undefined {
  const malformed = code === '22P02' && VECTOR_PARSERS.has(file);
  return malformed ? 'A vector is an array of finite numbers, such as [0.1, -2, 3].' : undefined;
}

function statusOf({ code = '', message, file = '', where = '' }: DatabaseError, caller: Caller): number {
  if (code === INSUFFICIENT_PRIVILEGE && caller.anonymous) return 401;
  // The token names a role that does not exist.
  if (code === '22023' && message.startsWith(`role "${caller.role}"`)) return 401;
  if (code === 'XX000' && INPUT_PARSERS.has(file)) return 400;
  // Functions that recurse without end leave a line of context a call. Without those, a value was nested too deeply.
  if (code === '54001' && where.split('\n', RECURSION_LINES).length < RECURSION_LINES) return 400;
  // A subquery of a view or function gave several rows, which no other request would mend.
  if (code === '21000' && file === 'nodeSubplan.c') return 500;
  return statusOfSqlState(code);
}

/** What the caller is told about a failure of the database. Anything else comes back as it is. */
export function toApiError(
  error: unknown,
  caller: Caller,
  missingGrants: readonly Grant[] = [],
  source?: ErrorSource,
): unknown {
  if (!(error instanceof DatabaseError)) return isConnectionLoss(error) ? errors.databaseUnavailable() : error;
  const { code = '' } = error;
  if (code === 'PGRST') return raisedError(error);
  if (code === UNDEFINED_OBJECT && error.message.includes(ROW_REFUSED)) return errors.rowOutsideFilter();
  const { message, details, hint } = concealedText(error, caller, source) ?? {
    message: error.message,
    details: error.detail,
    hint: error.hint,
  };
  const advice =
    code === INSUFFICIENT_PRIVILEGE && caller.tenant.isolated ? grantHint(error, caller, missingGrants) : undefined;
  return new ApiError(code, statusOf(error, caller), {
    message,
    details,
    hint: hint ?? advice ?? timeoutHint(error, caller.tenant) ?? vectorHint(error),
    headers: isConnectionLoss(error) ? errors.databaseUnavailable().text.headers : undefined,
  });
}
