import type { Table } from '@rowgate/catalog';
import type { PlanContext } from './context';
import type { Sort } from './plan';
import type { Relation } from './relation';

function candidateKeys({ kind, primaryKey, indexes, columns }: Table): (readonly string[])[] {
  // A materialized view cannot declare that a column has no nulls.
  const isFilled = (name: string | null): name is string =>
    name !== null && (kind === 'materialized view' || columns.get(name)?.nullable === false);
  const unique = indexes.flatMap(({ unique, valid, predicate, columns: key }) =>
    unique && valid && predicate === null && key.every(isFilled) ? [key] : [],
  );
  return [primaryKey, ...unique].filter((key) => key.length > 0);
}

/**
 * The columns to add to an order so that no two rows tie: none when it holds a key already. Sorting by a column reads
 * it, so only a key that the caller may read will do. Undefined when there is no such key.
 */
export function tieBreakers(
  context: PlanContext,
  { table, source, attributes }: Relation,
  order: readonly Sort[],
): readonly string[] | undefined {
  if (!table) return undefined;
  const sorted = new Set(order.flatMap(({ value }) => (value.kind === 'column' ? [value.name] : [])));
  const missing = candidateKeys(table)
    .filter((key) => key.every((column) => attributes.has(column)))
    .filter((key) => source.kind === 'action' || key.every((column) => context.may('read', table, column)))
    .map((key) => key.filter((column) => !sorted.has(column)));
  return missing.find((columns) => columns.length === 0) ?? missing[0];
}
