import { parsePrefer } from '@rowgate/postgrest';
import { type QueryContext, resolveProfile } from '@engine/caller';
import { allowsEndOverride, frameFor } from '@engine/query';
import type { SessionPlan } from './guarded-session';

/** The server must read the text as the parser did, whatever the database's defaults are. */
const LEXICAL_SETTINGS = { standard_conforming_strings: 'on', client_encoding: 'UTF8' };

/** The transaction of any other route, except that the role stays the login's own. */
export function sessionPlan(request: QueryContext, maxResultBytes: number): SessionPlan {
  const { caller } = request;
  const { settings, databaseSettings } = caller.tenant;
  const asked = allowsEndOverride(settings) ? parsePrefer(request.headers.prefer).tx : undefined;
  const end = asked ?? (settings.txEnd.startsWith('commit') ? 'commit' : 'rollback');
  const asLogin = { ...request, caller: { ...caller, role: 'none' } };
  const { opening } = frameFor(asLogin, {
    schema: resolveProfile(caller.tenant, request).schema,
    // A SELECT may lock rows, draw from a sequence or call a function that writes.
    readOnly: false,
    end,
    settings: LEXICAL_SETTINGS,
    callsFunction: true,
  });
  return {
    opening,
    end,
    timeoutMs: Number(databaseSettings.statement_timeout),
    maxResultBytes: Math.min(maxResultBytes, request.limits.resultBytes),
    holding: request.holding,
  };
}
