/**
 * What a counter counts, and what follows the table in its key:
 * - `where`, `order`: a column that is filtered or sorted by in any way.
 * - `no-btree`: a column, in those reads of `where` that a B-tree cannot serve.
 * - `contains`, `pattern`: a column. `text`: a column and a language, which may be empty.
 * - `join`: the columns of a key that an embed follows.
 * - `together`: pairs of a role and a column, for a sort or for columns that could share an index.
 */
export type CounterKind = 'where' | 'order' | 'no-btree' | 'contains' | 'pattern' | 'text' | 'join' | 'together';

/** A project's counts, by key. */
export type Counts = ReadonlyMap<string, number>;

/** The counts of one table. */
export interface Counter {
  readonly kind: string;
  readonly parts: readonly string[];
  readonly count: number;
}

/** Counts expire this long after their last increase. */
export const LIFE_SECONDS = 7 * 24 * 3600;

/** A project, as distinct from a deleted one that had its id. */
export interface CountOwner {
  readonly id: string;
  readonly createdAt: number;
}

const escape = (name: string): string => name.replaceAll('%', '%25').replaceAll(':', '%3A');
const unescape = (part: string): string => part.replaceAll('%3A', ':').replaceAll('%25', '%');

export function counterKey(kind: CounterKind, table: string, ...parts: readonly string[]): string {
  return [kind, table, ...parts].map(escape).join(':');
}

/** The most used first, and always in the same order. */
export function countersByTable(counts: Counts): Map<string, Counter[]> {
  const tables = new Map<string, Counter[]>();
  for (const [key, count] of [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1))) {
    const [kind = '', table = '', ...parts] = key.split(':').map(unescape);
    const counters = tables.get(table) ?? [];
    counters.push({ kind, parts, count });
    tables.set(table, counters);
  }
  return tables;
}

export function addTo(counts: Map<string, number>, key: string, count: number): void {
  counts.set(key, (counts.get(key) ?? 0) + count);
}
