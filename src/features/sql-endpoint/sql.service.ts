import { Injectable } from '@nestjs/common';
import { ApiError, errors } from '@rowgate/errors';
import { parseJson } from '@rowgate/postgrest';
import { AppConfig } from '../../platform/config/app-config';
import type { ApiRequest } from '../../engine/http/api-request';
import { exchangeOf } from '../../platform/http/exchange';
import { readText, validate } from '../../platform/http/json-body';
import { JSON_TYPE, type Reply } from '../../platform/http/reply';
import { Invalidation } from '../response-cache/invalidation';
import { refuseWriteGuards } from '../../engine/query/transaction/write-guards';
import { AuditLog } from '../../tenancy/control/audit-log';
import { ProjectLogins } from '../../tenancy/projects/project-logins';
import { noteWrite } from '../../tenancy/replicas/replica-router';
import { SqlCheck } from './check/sql-check';
import { parseSql } from './parse';
import { ProjectPools } from './pools/project-pools';
import { GuardedSession } from './run/guarded-session';
import { runStatement, type SqlResult } from './run/run-statement';
import { sessionPlan } from './run/session-plan';
import { toSqlError } from './sql-errors';
import { SqlInput } from './sql-input';

@Injectable()
export class SqlService {
  constructor(
    private readonly config: AppConfig,
    private readonly check: SqlCheck,
    private readonly logins: ProjectLogins,
    private readonly pools: ProjectPools,
    private readonly audit: AuditLog,
    private readonly invalidation: Invalidation,
  ) {}

  /** The audit line leaves the statement out, because its literals are values too. */
  async answer(request: ApiRequest): Promise<Reply> {
    // A statement has no shape that a list could hold.
    if (request.caller.allowList?.enforced) throw errors.shapeNotAllowed();
    const { caller } = request;
    const exchange = exchangeOf(request);
    if (exchange) exchange.audited = true;
    const record = (facts: Record<string, string>): void => {
      this.audit.record('sql.run', caller.tenant.id, {
        requestId: exchange?.id ?? '',
        keyId: caller.key?.id ?? '',
        ...facts,
      });
    };
    try {
      const { command, body } = await this.run(request);
      await noteWrite(request);
      record({ outcome: 'ok', command });
      return { status: 200, headers: { 'Content-Type': JSON_TYPE }, body };
    } catch (thrown) {
      const error = toSqlError(thrown, caller);
      record({ outcome: error instanceof ApiError ? error.code : errors.internal.code });
      throw error;
    }
  }

  private async run(request: ApiRequest): Promise<SqlResult> {
    refuseWriteGuards(request, 'at the SQL endpoint');
    const { tenant, role } = request.caller;
    const body = await readText(request);
    const { query, params } = validate(SqlInput, parseJson(body));
    const count = params?.length ?? 0;
    const sql = await parseSql(query);
    await this.check.check(sql, tenant);

    const plan = sessionPlan(request, this.config.sqlMaxResultBytes);
    const login = this.logins.of(tenant.id, role);
    return this.invalidation.around(tenant, undefined, () =>
      this.pools.use(login, (connection) => {
        const session = new GuardedSession(login, connection, plan);
        return session.run(() => runStatement(session, sql, { body, count }));
      }),
    );
  }
}
