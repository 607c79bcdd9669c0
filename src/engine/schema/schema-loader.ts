import { Injectable } from '@nestjs/common';
import {
  type Catalog,
  inCatalogTransaction,
  linkCatalog,
  readPrivileges,
  type RolePrivileges,
  type RunSql,
  type Selection,
  survey,
} from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import { setDeadline } from '@platform/database';
import { Log } from '@platform/observability';
import type { Tenant } from '@engine/caller';
import { SnapshotStore } from './snapshot-store';

/** Every request of a tenant may be waiting for this one connection. */
const SILENCE_MS = 30_000;

export interface CompiledSchema {
  readonly catalog: Catalog;
  readonly fingerprint: string;
}

export function selectionOf(tenant: Tenant): Selection {
  return { schemas: [...new Set(tenant.profiles.values())], extraSearchPath: tenant.extraSearchPath };
}

/** Reads schemas and privileges from PostgreSQL. It keeps nothing. */
@Injectable()
export class SchemaLoader {
  constructor(
    private readonly store: SnapshotStore,
    private readonly log: Log,
  ) {}

  /**
   * Takes the cheapest source that matches the database: the `known` schema, Redis, then introspection.
   * The result is shared through Redis only if it is still `wanted` by then.
   */
  compile(tenant: Tenant, known: CompiledSchema | undefined, wanted: () => boolean): Promise<CompiledSchema> {
    return this.read(tenant, async (run) => {
      const found = await survey(run, selectionOf(tenant));
      const { fingerprint } = found;
      if (known?.fingerprint === fingerprint) return known;

      let catalog = tenant.isolated ? await this.store.find(tenant.id, fingerprint) : undefined;
      if (!catalog) {
        const snapshot = await found.readSnapshot();
        catalog = linkCatalog(snapshot);
        if (tenant.isolated && wanted())
          this.store.save(tenant.id, { fingerprint, version: catalog.version, snapshot });
      }
      // A grant or a TRUNCATE changes the fingerprint but not the schema, whose cached plans are worth keeping.
      return { fingerprint, catalog: known?.catalog.version === catalog.version ? known.catalog : catalog };
    });
  }

  fingerprint(tenant: Tenant): Promise<string> {
    return this.read(tenant, async (run) => (await survey(run, selectionOf(tenant))).fingerprint);
  }

  privileges(tenant: Tenant, role: string): Promise<RolePrivileges> {
    return this.read(tenant, (run) => readPrivileges(run, selectionOf(tenant).schemas, role));
  }

  /** Tries twice: an idle connection may have died, and PostgreSQL fails to print an object dropped mid-query. */
  private async read<Result>(tenant: Tenant, work: (run: RunSql) => Promise<Result>, retry = true): Promise<Result> {
    await tenant.pools.open?.();
    const client = await tenant.pools.introspection.connect().catch((err: unknown) => {
      this.log.warn({ err }, 'Could not connect to read the schema');
      throw errors.databaseUnavailable();
    });
    setDeadline(client, SILENCE_MS);
    const run: RunSql = async (sql, parameters) => (await client.query<object>(sql, parameters)).rows;
    try {
      const result = await inCatalogTransaction(run, () => work(run));
      client.release();
      return result;
    } catch (err) {
      client.release(true);
      if (retry) return this.read(tenant, work, false);
      this.log.error({ err, projectId: tenant.id }, 'Could not read the schema');
      throw errors.schemaUnavailable();
    }
  }
}
