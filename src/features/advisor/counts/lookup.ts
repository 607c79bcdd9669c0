import type { FilterKind, SortUsage, TableUsage } from '@rowgate/compiler';

/** Bounds the number of counters that a table can have, and the width of an advised index. */
const MAX_COLUMNS = 4;

/** A sort's place in this list is its value in `pg_index.indoption`: 1 for descending, plus 2 for nulls first. */
export const SORTS = ['asc', 'desc-nulls-last', 'asc-nulls-first', 'desc'] as const;
export const REVERSED = 3;

/** `key` is an embed's own column, which is compared for equality without being a filter. */
export type Role = 'key' | 'eq' | 'range' | (typeof SORTS)[number];

export interface Term {
  readonly role: Role;
  readonly column: string;
}

/** What one B-tree could do for a read: equalities, then either one range or a sort. */
export type Lookup = readonly Term[];

export const isEquality = ({ role }: Term): boolean => role === 'key' || role === 'eq';
/** -1 for a term that is not a sort. */
export const sortOption = ({ role }: Term): number => SORTS.findIndex((sort) => sort === role);

export const lookupParts = (lookup: Lookup): string[] => lookup.flatMap(({ role, column }) => [role, column]);

export function readLookup(parts: readonly string[]): Lookup {
  return parts.flatMap((column, at) => (at % 2 === 1 ? [{ role: parts[at - 1] as Role, column }] : []));
}

/** An index is read in either direction, so a sort and its reverse are one lookup, which starts ascending. */
function sortTerms(order: readonly SortUsage[]): Term[] {
  const flip = order[0]?.descending ? REVERSED : 0;
  return order.map(({ column, descending, nulls }) => {
    const nullsFirst = nulls ? nulls === 'first' : descending;
    return { column, role: SORTS[(Number(descending) + 2 * Number(nullsFirst)) ^ flip] ?? 'asc' };
  });
}

export function lookupOf({ parentKey, filters, order }: TableUsage): Lookup {
  const used = new Set<string>();
  const isNew = (column: string): boolean => !used.has(column) && Boolean(used.add(column));
  const filtered = (kind: FilterKind): string[] =>
    filters.flatMap((filter) => (filter.kind === kind ? filter.column : [])).sort();

  const key = parentKey.filter(isNew).map((column): Term => ({ role: 'key', column }));
  const equal = filtered('equal')
    .filter(isNew)
    .map((column): Term => ({ role: 'eq', column }));
  const ranges = filtered('range').filter((column) => !used.has(column));
  const sorts = sortTerms(order.filter(({ indexable, column }) => indexable && isNew(column)));
  // A sort by the range's own column serves both.
  const [range] = ranges.some((column) => column === sorts[0]?.column) ? [] : ranges;
  const last: Lookup = range === undefined ? sorts : [{ role: 'range', column: range }];
  return [...key, ...equal, ...last].slice(0, MAX_COLUMNS);
}
