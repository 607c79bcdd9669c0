import { Injectable } from '@nestjs/common';
import type { Operation } from '@rowgate/ast';
import { compile, type CompiledQuery, type Environment, type OperationOutline, outline } from '@rowgate/compiler';
import { OperatorRegistry } from '@rowgate/operators';
import { LRUCache } from 'lru-cache';
import { type CacheCounts, Metrics } from '@platform/observability';
import { type Caller, showsVectorArrays } from '@engine/caller';
import type { SchemaView } from '@engine/schema';

/** Room for about 2,000 plans a tenant, so that one which sends ever new shapes pushes out only its own. */
const TENANT_BYTES = 8_000_000;
const TOTAL_BYTES = 64_000_000;
/** What a plan takes besides its texts. */
const PLAN_BYTES = 3000;

export interface CachedPlan {
  readonly compiled: CompiledQuery;
  /** Names its prepared statement. No two roles share one, so PostgreSQL never reuses a plan across their policies. */
  readonly name: string;
}

type Plans = LRUCache<string, CachedPlan>;

const bytesOf = ({ compiled }: CachedPlan, key: string): number =>
  PLAN_BYTES + key.length + compiled.statement.text.length * (compiled.stream ? 2 : 1);

/** Compiled queries by the shape of the request, so that planning and Kysely run once a shape. */
@Injectable()
export class PlanCache {
  private readonly tenants = new LRUCache<string, Plans>({ maxSize: TOTAL_BYTES });
  private readonly outlines = new WeakMap<CompiledQuery, OperationOutline>();
  private readonly ids = new WeakMap<object, number>();
  private readonly counts: CacheCounts;
  private lastId = 0;

  constructor(
    metrics: Metrics,
    private readonly operators: OperatorRegistry,
  ) {
    this.counts = metrics.cache('plan', () => [...this.tenants.values()].reduce((sum, { size }) => sum + size, 0));
  }

  get(operation: Operation, caller: Caller, view: SchemaView, maxRows: number | null): CachedPlan {
    const { tenant, access, role } = caller;
    // A change of schema, grants or settings makes a new object, and so a new key; the old plans age out.
    const key = `${this.idOf(view)} ${this.idOf(tenant)} ${JSON.stringify([role, access.id, maxRows, operation])}`;
    let plan = this.tenants.get(tenant.id)?.get(key);
    if (plan) {
      this.counts.hits++;
    } else {
      this.counts.misses++;
      const compiled = compile(operation, this.environment(caller, view, maxRows));
      plan = { compiled, name: `plan${++this.lastId}` };
      this.keep(tenant.id, key, plan);
    }
    return plan;
  }

  /** The tables behind the operation that `compiled` was made from. */
  outline(compiled: CompiledQuery, operation: Operation, caller: Caller, view: SchemaView): OperationOutline {
    let known = this.outlines.get(compiled);
    if (!known) this.outlines.set(compiled, (known = outline(operation, this.environment(caller, view, null))));
    return known;
  }

  private keep(tenantId: string, key: string, plan: CachedPlan): void {
    const plans: Plans =
      this.tenants.get(tenantId) ?? new LRUCache({ maxSize: TENANT_BYTES, sizeCalculation: bytesOf });
    plans.set(key, plan);
    // An entry is weighed only as it enters.
    this.tenants.delete(tenantId);
    this.tenants.set(tenantId, plans, { size: plans.calculatedSize + PLAN_BYTES });
  }

  private environment({ tenant, access }: Caller, view: SchemaView, maxRows: number | null): Environment {
    const { settings, maxEmbedDepth, extraSearchPath, isolated } = tenant;
    return {
      catalog: view.catalog,
      privileges: view.privileges,
      access,
      operators: this.operators,
      settings: { ...settings, maxRows },
      maxEmbedDepth,
      extraSearchPath,
      isolated,
      vectorArrays: showsVectorArrays(tenant),
      preRequest: tenant.preRequest !== null,
    };
  }

  private idOf(object: object): number {
    let id = this.ids.get(object);
    if (id === undefined) this.ids.set(object, (id = ++this.lastId));
    return id;
  }
}
