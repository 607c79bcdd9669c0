import type { Impact } from '../advice';
import type { Counter } from '../counts/counter-keys';
import type { ColumnRow } from '../queries/columns';
import type { IndexRow } from '../queries/indexes';
import type { RelationRow } from '../queries/relations';

export const MIN_READS = 10;
const HIGH_READS = 100;

export const impactOf = (reads: number): Impact => (reads >= HIGH_READS ? 'High' : 'Medium');

/** One table, and how it is read. */
export interface TableFacts extends RelationRow {
  readonly columns: ReadonlyMap<string, ColumnRow>;
  /** Only those that can cover a column: valid, and not partial. */
  readonly indexes: readonly IndexRow[];
  readonly counters: readonly Counter[];
}

/** An index that is missing, before it has a name. */
export interface Proposal {
  readonly columns: readonly string[];
  readonly method: 'btree' | 'gin' | 'gist' | 'hnsw';
  /** The SQL between the parentheses of `CREATE INDEX`. */
  readonly keys: string;
  readonly reason: string;
  readonly impact: Impact;
  /** A statement that must run first. */
  readonly prerequisite?: string;
}

/** Starts a sentence. */
export function subject(table: string, columns: readonly string[]): string {
  const names = columns.map((column) => `"${column}"`).join(', ');
  return `${columns.length === 1 ? 'Column' : 'Columns'} ${names} on table "${table}"`;
}

export const leakproofNote = (operators: string): string =>
  ` The table has row security, under which PostgreSQL uses no index for ${operators}, as they are not leakproof:` +
  ' only reads that bypass it, such as those of a service key, gain from that.';
