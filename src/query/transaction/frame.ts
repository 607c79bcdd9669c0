import type { BoundStatement } from '../../database/batch';
import type { TransactionFrame } from '../../database/batched-transaction';
import type { ApiRequest } from '../../http/api-request';
import type { Tenant } from '../../tenancy/tenant';
import { contextStatement, quoteName } from './request-context';
import type { TransactionNeeds } from './work';

const ISOLATION_LEVELS = new Set(['read committed', 'repeatable read', 'serializable']);

/** For fixed texts short enough to be their own names. */
const fixed = (text: string): BoundStatement => ({ text, name: text });

const COMMIT = [fixed('commit')];
/** Deferred constraints are checked first, so that a rehearsal fails where the real write would. */
const ROLLBACK = [fixed('set constraints all immediate'), fixed('rollback')];
const FORGET_SESSION = [fixed('reset all'), fixed('discard temp')];

function begin(readOnly: boolean, isolation: string | undefined): BoundStatement {
  const level = isolation?.toLowerCase() ?? '';
  const mode = readOnly ? 'read only' : 'read write';
  return fixed(ISOLATION_LEVELS.has(level) ? `begin isolation level ${level} ${mode}` : `begin ${mode}`);
}

function preRequest({ schema, name }: NonNullable<Tenant['preRequest']>): BoundStatement {
  return { text: `select ${schema === undefined ? '' : `${quoteName(schema)}.`}${quoteName(name)}()` };
}

/** The statements around a request's own. */
export function frameFor(request: ApiRequest, needs: TransactionNeeds): TransactionFrame {
  const { tenant, role } = request.caller;
  const settings = { ...tenant.databaseSettings, ...tenant.roleSettings.get(role), ...needs.settings };
  const opening = [
    begin(needs.readOnly, settings.default_transaction_isolation),
    contextStatement(request, needs.schema, settings),
  ];
  if (tenant.preRequest) opening.push(preRequest(tenant.preRequest));

  const end = needs.end === 'commit' ? COMMIT : ROLLBACK;
  const closing = tenant.isolated && needs.callsFunction ? [...end, ...FORGET_SESSION] : end;
  return { opening, closing, named: tenant.preparedStatements };
}
