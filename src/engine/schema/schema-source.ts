import type { Catalog, Privileges } from '@rowgate/catalog';
import type { Tenant } from '@engine/caller';

/** A tenant's schema as one role has it. The same object comes back until something changes. */
export interface SchemaView {
  readonly catalog: Catalog;
  readonly privileges: Privileges;
}

/** What hints at an unannounced change: PostgreSQL refused a statement that it had once prepared, another one, or a value. */
export type Symptom = 'prepared' | 'statement' | 'value';

export abstract class SchemaSource {
  /** A cached answer needs no promise. A role that does not exist has no privileges. */
  abstract view(tenant: Tenant, role: string): SchemaView | Promise<SchemaView>;
  /** Makes this instance look at the tenant's schema again before it next uses it. */
  abstract invalidate(tenantId: string): void;
  /** Whether the schema changed after this `performance.now()`. It asks the database, but not on every call. */
  abstract changedSince(tenantId: string, time: number, symptom: Symptom): Promise<boolean>;
}
