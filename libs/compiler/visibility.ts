import type { Attribute, ColumnPair, Relationship, Table } from '@rowgate/catalog';
import type { Access } from './access';

/** A join tells the values of its keys, so a relationship on a hidden column is as if it were not there. */
export function showsKeys({ allowsColumn }: Access, table: Table, relationship: Relationship): boolean {
  if (!allowsColumn || relationship.kind === 'computed') return true;
  const shown = (here: Table, there: Table, pairs: readonly ColumnPair[]): boolean =>
    pairs.every(([left, right]) => allowsColumn('read', here, left) && allowsColumn('read', there, right));
  const { target, columns } = relationship;
  if (relationship.kind !== 'many-to-many') return shown(table, target, columns);
  const { junction, targetColumns } = relationship;
  return shown(table, junction, columns) && shown(target, junction, targetColumns);
}

/** Those of a table's columns that the caller may name at all. A front end must read a request as if it had no others. */
export function knownColumns<One extends Attribute>(
  { allowsColumn }: Access,
  table: Table | undefined,
  columns: Iterable<One>,
): One[] {
  if (!allowsColumn || !table) return [...columns];
  return [...columns].filter(({ name }) =>
    (['read', 'create', 'update'] as const).some((use) => allowsColumn(use, table, name)),
  );
}
