import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import type { Pool } from 'pg';
import type { Tenant } from '@engine/caller';
import { schemaOf } from '@tenancy/control';
import type { ParsedSql } from '../parse';
import { checkStatement } from './rules';

const SYSTEM_NAMES = `
  select relname as name from pg_class where relnamespace = 'pg_catalog'::regnamespace
  union
  select proname from pg_proc where pronamespace = 'pg_catalog'::regnamespace and starts_with(proname, 'pg_')`;

/** The second fence: refuses, with a reason, what the project's login should not even be asked to do. */
@Injectable()
export class SqlCheck {
  /** Read from each server, so that a project's own `pg_notes` passes and a new release's views do not. */
  private readonly systemNames = new WeakMap<Pool, ReadonlySet<string>>();

  async check({ statements }: ParsedSql, tenant: Tenant): Promise<void> {
    const statement = statements[0]?.stmt;
    if (!statement || statements.length > 1) throw errors.sqlNotOneStatement(statements.length);
    const pool = tenant.pools.introspection;
    const systemNames = this.systemNames.get(pool) ?? (await this.readSystemNames(pool));
    checkStatement(statement, { schema: schemaOf(tenant.id), systemNames });
  }

  private async readSystemNames(pool: Pool): Promise<ReadonlySet<string>> {
    const { rows } = await pool.query<{ name: string }>(SYSTEM_NAMES).catch((cause: unknown) => {
      throw Object.assign(errors.databaseUnavailable(), { cause });
    });
    const names = new Set(rows.map((row) => row.name));
    this.systemNames.set(pool, names);
    return names;
  }
}
