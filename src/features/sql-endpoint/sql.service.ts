import { Injectable } from '@nestjs/common';
import { ApiError, errors } from '@rowgate/errors';
import { pace } from '@rowgate/parsing';
import { AppConfig } from '@platform/config';
import { exchangeOf, readText, validate } from '@platform/http';
import { JSON_TYPE } from '@platform/reply';
import type { QueryContext } from '@engine/caller';
import type { ApiRequest } from '@engine/http';
import type { WorkApart } from '@engine/query';
import { AuditLog } from '@tenancy/control';
import { ProjectLogins } from '@tenancy/projects';
import { SqlCheck } from './check/sql-check';
import { inOwnSchemas } from './own-names';
import { parseSql } from './parse';
import { ProjectPools } from './pools/project-pools';
import { GuardedSession } from './run/guarded-session';
import { runStatement, type SqlResult } from './run/run-statement';
import { sessionPlan } from './run/session-plan';
import { parseSqlBody } from './sql-body';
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
  ) {}

  /** The audit line leaves the statement out, because its literals are values too. */
  async task(request: ApiRequest, context: QueryContext): Promise<WorkApart> {
    const { caller } = context;
    // A statement has no shape that a list could hold.
    if (caller.allowList?.enforced) throw errors.shapeNotAllowed();
    const exchange = exchangeOf(request);
    if (exchange) exchange.audited = true;
    const record = (facts: Record<string, string>): void => {
      this.audit.record('sql.run', caller.tenant.id, {
        requestId: exchange?.id ?? '',
        keyId: caller.key?.id ?? '',
        ...facts,
      });
    };
    const fail = (thrown: unknown): never => {
      const error = toSqlError(thrown, caller);
      record({ outcome: error instanceof ApiError ? error.code : errors.internal.code });
      throw error;
    };

    const run = await this.admit(request, context).catch(fail);
    return {
      runApart: async () => {
        const { command, body } = await run().catch(fail);
        record({ outcome: 'ok', command });
        return { status: 200, headers: { 'Content-Type': JSON_TYPE }, body };
      },
    };
  }

  /** Reads and checks the statement, and gives the way to run it. */
  private async admit(request: ApiRequest, context: QueryContext): Promise<() => Promise<SqlResult>> {
    refuseWriteGuards(context);
    const { tenant, role } = context.caller;
    const body = await readText(request);
    const { query, params } = validate(SqlInput, await pace(parseSqlBody(body)));
    const count = params?.length ?? 0;
    const needIsoDates = tenant.settings.dateOrder === 'iso';
    const sql = await inOwnSchemas(await parseSql(query), tenant);
    await this.check.check(sql, tenant);

    const plan = sessionPlan(context, this.config.sqlMaxResultBytes);
    const login = this.logins.of(tenant.id, role);
    return () =>
      this.pools.use(login, (connection) => {
        const session = new GuardedSession(login, connection, plan);
        return session.run(() => runStatement(session, sql, { body, count, needIsoDates }));
      });
  }
}

/** The statement runs outside the shared transaction, and so can keep none of these promises. */
function refuseWriteGuards({ headers }: QueryContext): void {
  if (headers['if-match'] !== undefined) throw errors.preconditionUnsupported('If-Match');
  if (headers['if-none-match'] !== undefined) throw errors.preconditionUnsupported('If-None-Match');
  if (headers['idempotency-key'] !== undefined) throw errors.idempotencyUnsupported('at the SQL endpoint');
}
