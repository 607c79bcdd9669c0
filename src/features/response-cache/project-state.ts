import type { Tenant } from '@engine/caller';
import { Couplings, type Tables } from './couplings';
import type { WriteNotice } from './peer-messages';

/** As long as a compiled schema, for DDL that nothing announces. */
const COUPLINGS_LIFETIME_MS = 5 * 60 * 1000;
const MAX_TABLES = 10_000;
const MAX_PENDING = 1000;

/** One clock for all projects, so that a state made anew is later than every entry of the one that it replaces. */
let clock = 0;
export const now = (): number => clock;

const overlap = (some: Tables, others: Tables): boolean =>
  !some || !others || some.some((table) => others.includes(table));

/** When a project's tables last changed, and which writes are under way. */
export class ProjectState {
  /** When its schema or settings last changed. */
  redefinedAt = ++clock;
  /** Some instance has used a cache for it since then. */
  cached = false;
  private allChangedAt = clock;
  private anyChangedAt = clock;
  private readonly changedAt = new Map<string, number>();
  private readonly pending = new Map<string, { readonly tables: Tables; readonly until: number }>();
  private known?: { readonly couplings: Promise<Couplings | undefined>; readonly until: number };

  /** Undefined when they cannot be read. */
  couplings(tenant: Tenant): Promise<Couplings | undefined> {
    if (!this.known || this.known.until < performance.now()) {
      const couplings = Couplings.load(tenant).catch(() => (this.known = undefined));
      this.known = { couplings, until: performance.now() + COUPLINGS_LIFETIME_MS };
    }
    return this.known.couplings;
  }

  redefine(): void {
    this.known = undefined;
    this.cached = false;
    this.change(null);
    this.redefinedAt = clock;
  }

  record({ id, tables, pendingMs }: WriteNotice): void {
    this.cached = true;
    if (tables?.length !== 0) this.change(tables);
    if (pendingMs === 0) this.pending.delete(id);
    else this.pending.set(id, { tables, until: performance.now() + pendingMs });
    if (this.pending.size <= MAX_PENDING) return;
    const until = Math.max(...[...this.pending.values()].map((write) => write.until));
    this.pending.clear();
    this.pending.set('', { tables: null, until });
  }

  unchangedSince(time: number, tables: Tables): boolean {
    if (this.anyChangedAt <= time) return true;
    if (!tables || this.allChangedAt > time) return false;
    return tables.every((table) => (this.changedAt.get(table) ?? 0) <= time);
  }

  isBeingWritten(tables: Tables): boolean {
    for (const [id, write] of this.pending) {
      if (write.until < performance.now()) this.pending.delete(id);
      else if (overlap(tables, write.tables)) return true;
    }
    return false;
  }

  private change(tables: Tables): void {
    this.anyChangedAt = ++clock;
    if (tables && this.changedAt.size < MAX_TABLES) {
      for (const table of tables) this.changedAt.set(table, clock);
    } else {
      this.allChangedAt = clock;
      this.changedAt.clear();
    }
  }
}
