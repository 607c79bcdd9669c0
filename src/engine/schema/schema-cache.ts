import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Subscription } from 'rxjs';
import { AppConfig } from '@platform/config';
import { type Change, ChangeFeed } from '@platform/database';
import { type CacheCounts, Metrics } from '@platform/observability';
import type { Tenant } from '@engine/caller';
import { SchemaLoader } from './schema-loader';
import { SchemaSource, type SchemaView, type Symptom } from './schema-source';
import { TenantSchema } from './tenant-schema';

/** The in-process tier: the schemas of the most recently used tenants. */
@Injectable()
export class SchemaCache extends SchemaSource implements OnModuleDestroy {
  private readonly tenants: LRUCache<string, TenantSchema>;
  private readonly subscription: Subscription;
  private readonly counts: CacheCounts;

  constructor(
    config: AppConfig,
    feed: ChangeFeed,
    private readonly loader: SchemaLoader,
    metrics: Metrics,
  ) {
    super();
    this.tenants = new LRUCache({ max: config.schemaCacheSize, dispose: (schema) => schema.invalidate() });
    this.counts = metrics.cache('schema', () => this.tenants.size);
    this.subscription = feed.changes.subscribe((change) => this.hear(change));
  }

  view(tenant: Tenant, role: string): SchemaView | Promise<SchemaView> {
    let schema = this.tenants.get(tenant.id);
    if (!schema?.adopt(tenant)) {
      schema = new TenantSchema(tenant, this.loader);
      this.tenants.set(tenant.id, schema);
    }
    const view = schema.view(role);
    if (view instanceof Promise) this.counts.misses++;
    else this.counts.hits++;
    return view;
  }

  invalidate(tenantId: string): void {
    this.tenants.peek(tenantId)?.invalidate();
  }

  async changedSince(tenantId: string, time: number, symptom: Symptom): Promise<boolean> {
    return (await this.tenants.peek(tenantId)?.changedSince(time, symptom)) ?? false;
  }

  onModuleDestroy(): void {
    this.subscription.unsubscribe();
  }

  private hear(change: Change): void {
    if (change.kind === 'config' || change.kind === 'cache') return;
    const projectId = change.kind === 'reset' ? undefined : change.projectId;
    if (projectId === undefined) this.tenants.forEach((schema) => schema.invalidate());
    else this.invalidate(projectId);
  }
}
