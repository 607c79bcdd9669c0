import { isDeepStrictEqual } from 'node:util';
import type { Catalog, RolePrivileges } from '@rowgate/catalog';
import { LRUCache } from 'lru-cache';
import type { Tenant } from '@engine/caller';
import { type CompiledSchema, type SchemaLoader, selectionOf } from './schema-loader';
import type { SchemaView, Symptom } from './schema-source';

const TIME_TO_LIVE_MS = 5 * 60 * 1000;
const RETRY_AFTER_MS = 2000;
/** After a check that found no change, the errors are taken for the callers' own for this long. */
const CHECK_PAUSE_MS: Readonly<Record<Symptom, number>> = { prepared: 0, statement: 2000, value: 2000 };
const MAX_ROLES = 256;

/** One look at the database. It lasts until an invalidation or its expiry, and only the current one may store. */
interface Generation {
  expiresAt: number;
  catalog?: Promise<Catalog>;
  readonly loading: Map<string, Promise<SchemaView>>;
}

interface RoleEntry {
  readonly view: SchemaView & { readonly privileges: RolePrivileges };
  readonly generation: Generation;
}

/** One tenant's schema in this process. What it knows outlives an invalidation, to be reused if it proves unchanged. */
export class TenantSchema {
  private generation?: Generation;
  private compiled?: CompiledSchema;
  private invalidatedAt = -Infinity;
  private checking?: Promise<void>;
  private pausedUntil: Partial<Record<Symptom, number>> = {};
  // Bounded by size, since `max` would allocate every slot up front, for each tenant.
  private readonly roles = new LRUCache<string, RoleEntry>({ maxSize: MAX_ROLES, sizeCalculation: () => 1 });

  constructor(
    private tenant: Tenant,
    private readonly loader: SchemaLoader,
  ) {}

  /** Moves on to a newer version of the tenant, unless that one exposes other schemas. */
  adopt(tenant: Tenant): boolean {
    if (tenant !== this.tenant && !isDeepStrictEqual(selectionOf(tenant), selectionOf(this.tenant))) return false;
    this.tenant = tenant;
    return true;
  }

  invalidate(): void {
    this.generation = undefined;
    this.invalidatedAt = performance.now();
    // Changes come in runs, so what was found of the old schema must not hold back a check of the new one.
    this.pausedUntil = {};
  }

  async changedSince(time: number, symptom: Symptom): Promise<boolean> {
    // A check that is under way may have looked before the change.
    await this.checking;
    if (this.invalidatedAt < time && (this.pausedUntil[symptom] ?? 0) < performance.now()) {
      await (this.checking ??= this.check().finally(() => (this.checking = undefined)));
      if (this.invalidatedAt < time) this.pausedUntil[symptom] = performance.now() + CHECK_PAUSE_MS[symptom];
    }
    return this.invalidatedAt >= time;
  }

  view(role: string): SchemaView | Promise<SchemaView> {
    const now = Date.now();
    if (!this.generation || this.generation.expiresAt <= now) {
      this.generation = { expiresAt: now + TIME_TO_LIVE_MS, loading: new Map() };
    }
    const { generation } = this;
    const known = this.roles.get(role);
    if (known?.generation === generation) return known.view;

    let loading = generation.loading.get(role);
    if (!loading) {
      loading = this.loadView(generation, role).finally(() => generation.loading.delete(role));
      generation.loading.set(role, loading);
    }
    return loading;
  }

  /** Compares fingerprints while other requests go on with the cached schema. */
  private async check(): Promise<void> {
    const known = this.compiled?.fingerprint;
    if ((await this.loader.fingerprint(this.tenant).catch(() => known)) !== known) this.invalidate();
  }

  private async loadView(generation: Generation, role: string): Promise<SchemaView> {
    const catalog = await (generation.catalog ??= this.loadCatalog(generation));
    // Read anew in each generation, because the fingerprint does not cover role membership.
    const privileges = await this.loader
      .privileges(this.tenant, role)
      .catch((error: unknown) => this.fallBack(generation, this.roles.get(role)?.view.privileges, error));

    const known = this.roles.get(role)?.view;
    const unchanged = known?.catalog === catalog && known.privileges.version === privileges.version;
    const view = unchanged ? known : { catalog, privileges };
    if (generation === this.generation) this.roles.set(role, { view, generation });
    return view;
  }

  private async loadCatalog(generation: Generation): Promise<Catalog> {
    const isCurrent = (): boolean => generation === this.generation;
    try {
      const compiled = await this.loader
        .compile(this.tenant, this.compiled, isCurrent)
        .catch((error: unknown) => this.fallBack(generation, this.compiled, error));
      if (isCurrent()) this.keep(compiled);
      return compiled.catalog;
    } catch (error) {
      generation.catalog = undefined;
      throw error;
    }
  }

  private keep(compiled: CompiledSchema): void {
    this.compiled = compiled;
    // Idle roles would keep old catalogs in memory.
    for (const [role, entry] of [...this.roles.entries()]) {
      if (entry.view.catalog !== compiled.catalog) this.roles.delete(role);
    }
  }

  /** A single database goes on with what it knew, and looks again soon. A project's migration must not go unseen. */
  private fallBack<Known>(generation: Generation, known: Known | undefined, error: unknown): Known {
    if (this.tenant.isolated || !known) throw error;
    generation.expiresAt = Date.now() + RETRY_AFTER_MS;
    return known;
  }
}
