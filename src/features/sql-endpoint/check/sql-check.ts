import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import type { Pool } from 'pg';
import type { Tenant } from '@engine/caller';
import { schemaOf } from '@tenancy/control';
import type { ParsedSql } from '../parse';
import { type BuiltIns, readBuiltIns } from './built-ins';
import { checkStatement } from './rules';

/** A server can be upgraded, and gain functions, behind a pool that stays. */
const REREAD_MS = 60_000;

/** The second fence: refuses, with a reason, what the project's login should not even be asked to do. */
@Injectable()
export class SqlCheck {
  /** Read from each server, so that a project's own `pg_notes` passes and a new release's functions do not. */
  private readonly known = new WeakMap<Pool, { builtIns: BuiltIns; until: number }>();

  async check({ statements }: ParsedSql, tenant: Tenant): Promise<void> {
    const statement = statements[0]?.stmt;
    if (!statement || statements.length > 1) throw errors.sqlNotOneStatement(statements.length);
    const builtIns = await this.builtInsOf(tenant.pools.introspection);
    checkStatement(statement, { schema: schemaOf(tenant.id), builtIns });
  }

  private async builtInsOf(pool: Pool): Promise<BuiltIns> {
    const known = this.known.get(pool);
    if (known && performance.now() < known.until) return known.builtIns;
    const builtIns = await readBuiltIns(pool).catch((cause: unknown) => {
      throw Object.assign(errors.databaseUnavailable(), { cause });
    });
    this.known.set(pool, { builtIns, until: performance.now() + REREAD_MS });
    return builtIns;
  }
}
