import { ROOM_SETTING } from '@rowgate/compiler';
import { type BoundStatement, callSql, type RowLimits, type TransactionFrame } from '@platform/database';
import type { Caller, DatabaseSettings, QueryContext } from '@engine/caller';
import { statementTimeoutMs } from '@engine/limits';
import { contextStatement } from './context-statement';

/** What a transaction must be for the statements that will run in it. */
export interface TransactionNeeds {
  /** Leads the `search_path`. */
  readonly schema: string;
  readonly readOnly: boolean;
  readonly end: 'commit' | 'rollback';
  /** Set over the tenant's and the role's own. */
  readonly settings?: DatabaseSettings;
  /** Functions can leave session settings and temporary tables behind. */
  readonly callsFunction: boolean;
  /** The reply may be a stream, which holds the connection until the client has taken it. */
  readonly streams?: boolean;
  /** The answer is put together from its rows, and so takes their room twice. */
  readonly copiesRows?: boolean;
  /** The answer is kept, so it must come from the shared pool, which never lags. */
  readonly primary?: boolean;
}

export const ISOLATION_SETTING = 'default_transaction_isolation';
const ISOLATION_LEVELS = new Set(['read committed', 'repeatable read', 'serializable']);

/** For fixed texts short enough to be their own names. */
const fixed = (text: string): BoundStatement => ({ text, name: text });

const COMMIT = [fixed('commit')];
const CHECK_DEFERRED = [fixed('set constraints all immediate')];
/** Deferred constraints are checked first, so that a rehearsal fails where the real write would. */
const ROLLBACK = [...CHECK_DEFERRED, fixed('rollback')];
const FORGET_SESSION = [fixed('reset all'), fixed('discard temp')];

/** A stream has no limit in all. It holds one batch at a time, which its SQL keeps far below this. */
const STREAM_ROWS: RowLimits = { resultBytes: 16 * 1024 * 1024 };

function rowLimits({ limits, holding, signal }: QueryContext, needs: TransactionNeeds): RowLimits {
  if (needs.streams) return STREAM_ROWS;
  return {
    resultBytes: limits.resultBytes,
    holding,
    weight: needs.copiesRows ? 2 : 1,
    signal: needs.readOnly ? signal : undefined,
  };
}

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
export function frameFor(request: QueryContext, needs: TransactionNeeds, mayPrepare = true): TransactionFrame {
  const { tenant } = request.caller;
  const settings = settingsFor(request.caller, needs);
  const isolation = settings[ISOLATION_SETTING]?.toLowerCase();
  const level = isolation !== undefined && ISOLATION_LEVELS.has(isolation) ? isolation : undefined;
  const room = needs.readOnly ? undefined : { [ROOM_SETTING]: String(request.limits.resultBytes) };
  const context = [contextStatement(request, needs.schema, room ? { ...settings, ...room } : settings, needs.readOnly)];
  if (tenant.preRequest) context.push({ text: callSql(tenant.preRequest) });

  const end = needs.end === 'commit' ? COMMIT : ROLLBACK;
  const closing = tenant.isolated && needs.callsFunction ? [...end, ...FORGET_SESSION] : end;
  // A pre-request function may change the timeout, and so may the settings of any function in a transaction.
  const hoistsTimeout = needs.callsFunction && tenant.hoistedSettings.includes('statement_timeout');
  const timeoutMs = statementTimeoutMs(settings.statement_timeout);
  const knownMs = tenant.preRequest || hoistsTimeout ? Infinity : timeoutMs;
  const commitsWrites = !needs.readOnly && needs.end === 'commit';
  return {
    opening: [begin(needs.readOnly, level), ...context],
    // PostgreSQL does not time a commit, so deferred work is done before it when only PostgreSQL knows the timeout.
    settling: commitsWrites && knownMs === Infinity ? CHECK_DEFERRED : undefined,
    closing,
    // Only BEGIN can lift a login's default of read-only, and a single database's login is not ours to know.
    alone: level === undefined && closing === COMMIT && (needs.readOnly || tenant.isolated) ? context : undefined,
    named: tenant.preparedStatements && mayPrepare,
    commitsWrites,
    statementTimeoutMs: knownMs,
    commitTimeoutMs: timeoutMs,
    rows: rowLimits(request, needs),
    trace: request.trace,
  };
}
