import { LRUCache } from 'lru-cache';
import { type CountOwner, type Counts, LIFE_SECONDS } from './counter-keys';

export const MAX_PROJECT_COUNTERS = 2000;
export const MAX_COUNTERS = 100_000;

interface ProjectCounts extends CountOwner {
  /** The longest unused first. */
  readonly counters: Map<string, { readonly count: number; readonly expiresAt: number }>;
}

/** The counts that Redis does not hold. When there are too many, the longest unused go. */
export class MemoryCounts {
  private readonly projects = new LRUCache<string, ProjectCounts>({
    maxSize: MAX_COUNTERS,
    sizeCalculation: ({ counters }) => counters.size + 1,
  });

  add({ id, createdAt }: CountOwner, counts: Iterable<readonly [string, number]>): void {
    const known = this.projects.peek(id);
    if (known && known.createdAt > createdAt) return;
    const counters: ProjectCounts['counters'] =
      known?.createdAt === createdAt ? known.counters : new Map<never, never>();
    const now = Date.now();
    for (const [key, count] of counts) {
      const old = counters.get(key);
      counters.delete(key);
      const kept = old && old.expiresAt > now ? old.count : 0;
      counters.set(key, { count: kept + count, expiresAt: now + LIFE_SECONDS * 1000 });
    }
    for (const key of counters.keys()) {
      if (counters.size <= MAX_PROJECT_COUNTERS) break;
      counters.delete(key);
    }
    // The cache measures an entry again only if it is a new object.
    this.projects.set(id, { id, createdAt, counters });
  }

  of({ id, createdAt }: CountOwner): Counts {
    const known = this.projects.peek(id);
    const counters = known?.createdAt === createdAt ? [...known.counters] : [];
    const now = Date.now();
    return new Map(counters.filter(([, { expiresAt }]) => expiresAt > now).map(([key, { count }]) => [key, count]));
  }

  owners(): CountOwner[] {
    return [...this.projects.values()].map(({ id, createdAt }) => ({ id, createdAt }));
  }

  forget({ id, createdAt }: CountOwner): void {
    if (this.projects.peek(id)?.createdAt === createdAt) this.projects.delete(id);
  }
}
