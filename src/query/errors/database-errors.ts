import type { Grant } from '@rowgate/compiler';
import { ApiError, errors, statusOfSqlState } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import type { Caller } from '../../auth/caller';
import { isConnectionLoss } from '../../database/connection-loss';
import { grantHint } from './grant-hint';
import { raisedError } from './raised-error';

const INSUFFICIENT_PRIVILEGE = '42501';

function statusOf({ code = '', message, file }: DatabaseError, caller: Caller): number {
  if (code === INSUFFICIENT_PRIVILEGE && caller.anonymous) return 401;
  // The token names a role that does not exist.
  if (code === '22023' && message.startsWith(`role "${caller.role}"`)) return 401;
  // PostGIS reports malformed geometry as an internal error.
  if (code === 'XX000' && file === 'lwgeom_pg.c') return 400;
  return statusOfSqlState(code);
}

/** What the caller is told about a failure of the database. Anything else comes back as it is. */
export function toApiError(error: unknown, caller: Caller, missingGrants: readonly Grant[] = []): unknown {
  if (!(error instanceof DatabaseError)) return isConnectionLoss(error) ? errors.databaseUnavailable() : error;
  const { code = '', message, detail, hint } = error;
  if (code === 'PGRST') return raisedError(error);
  const advice =
    code === INSUFFICIENT_PRIVILEGE && caller.tenant.isolated ? grantHint(error, caller, missingGrants) : undefined;
  return new ApiError(code, statusOf(error, caller), { message, details: detail, hint: hint ?? advice });
}
