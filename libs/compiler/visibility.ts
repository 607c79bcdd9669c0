import type { Attribute, Catalog, ColumnPair, QualifiedName, Relationship, Table } from '@rowgate/catalog';
import { type Access, FULL_ACCESS } from './access';

export const findTable = ({ schemas }: Catalog, { schema, name }: QualifiedName): Table | undefined =>
  schemas.get(schema)?.tables.get(name);

/** Whether an access keeps any of a table's own rows from the caller. */
export const withholdsRows = (access: Access, table: Table): boolean =>
  !access.allows('read', table) || (access.rows?.('read', table).length ?? 0) > 0;

/** Whether it keeps anything of a table from them: rows, columns, or the rows outside a scope. */
export const withholdsAny = (access: Access, table: Table): boolean =>
  withholdsRows(access, table) ||
  access.isScoped?.(table) === true ||
  [...table.columns.keys()].some((column) => access.allowsColumn?.('read', table, column) === false);

/** Whether a view reads a table that the access withholds anything of, or one that the caller has no way to. */
export function withholdsSources(access: Access, catalog: Catalog, { dependsOn }: Table): boolean {
  if (access === FULL_ACCESS) return false;
  return dependsOn.map((name) => findTable(catalog, name)).some((source) => !source || withholdsAny(access, source));
}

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
