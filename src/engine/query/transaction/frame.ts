import type { Caller } from '../../caller/caller';
import type { BoundStatement } from '../../../platform/database/batch';
import type { TransactionFrame } from '../../../platform/database/batched-transaction';
import { callSql } from '../../../platform/database/configured-function';
import type { ApiRequest } from '../../http/api-request';
import { exchangeOf } from '../../../platform/http/exchange';
import type { DatabaseSettings } from '../../caller/tenant';
import { contextStatement } from './context-statement';
import { isSecondAttempt } from './second-attempt';
import { statementTimeoutMs } from './statement-timeout';
import type { TransactionNeeds } from '../work';

export const ISOLATION_SETTING = 'default_transaction_isolation';
const ISOLATION_LEVELS = new Set(['read committed', 'repeatable read', 'serializable']);

/** For fixed texts short enough to be their own names. */
const fixed = (text: string): BoundStatement => ({ text, name: text });

const COMMIT = [fixed('commit')];
/** Deferred constraints are checked first, so that a rehearsal fails where the real write would. */
const ROLLBACK = [fixed('set constraints all immediate'), fixed('rollback')];
const FORGET_SESSION = [fixed('reset all'), fixed('discard temp')];

function begin(readOnly: boolean, level: string | undefined): BoundStatement {
  const mode = readOnly ? 'read only' : 'read write';
  return fixed(level === undefined ? `begin ${mode}` : `begin isolation level ${level} ${mode}`);
}

export function settingsFor({ tenant, role }: Caller, needs: TransactionNeeds): DatabaseSettings {
  const ofRole = tenant.roleSettings.get(role);
  return (ofRole ?? needs.settings)
    ? { ...tenant.databaseSettings, ...ofRole, ...needs.settings }
    : tenant.databaseSettings;
}

/** The statements around a request's own. */
export function frameFor(request: ApiRequest, needs: TransactionNeeds): TransactionFrame {
  const { tenant } = request.caller;
  const settings = settingsFor(request.caller, needs);
  const isolation = settings[ISOLATION_SETTING]?.toLowerCase();
  const level = isolation !== undefined && ISOLATION_LEVELS.has(isolation) ? isolation : undefined;
  const context = [contextStatement(request, needs.schema, settings, needs.readOnly)];
  if (tenant.preRequest) context.push({ text: callSql(tenant.preRequest) });

  const end = needs.end === 'commit' ? COMMIT : ROLLBACK;
  const closing = tenant.isolated && needs.callsFunction ? [...end, ...FORGET_SESSION] : end;
  // A pre-request function may change the timeout, and so may the settings of any function in a transaction.
  const hoistsTimeout = needs.callsFunction && tenant.hoistedSettings.includes('statement_timeout');
  const timeoutKnown = !tenant.preRequest && !hoistsTimeout;
  return {
    opening: [begin(needs.readOnly, level), ...context],
    closing,
    // Only BEGIN can lift a login's default of read-only, and a single database's login is not ours to know.
    alone: level === undefined && closing === COMMIT && (needs.readOnly || tenant.isolated) ? context : undefined,
    named: tenant.preparedStatements && !isSecondAttempt(request),
    commitsWrites: !needs.readOnly && needs.end === 'commit',
    statementTimeoutMs: timeoutKnown ? statementTimeoutMs(settings.statement_timeout) : Infinity,
    trace: exchangeOf(request)?.statements,
  };
}
