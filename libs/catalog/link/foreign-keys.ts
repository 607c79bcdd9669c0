import type { Table } from '../model';
import type { Key, RelationRow } from '../snapshot';
import { spellings, type Lineage, type Projection } from '../views/lineage';
import { append } from './collections';
import type { KeyEnd, KeyLink } from './relationship-graph';

/** Each foreign key, with the exposed tables and views in which its two sides appear. */
export function linkForeignKeys(
  relations: readonly RelationRow[],
  exposed: ReadonlyMap<Key, Table>,
  lineage: Lineage,
): KeyLink[] {
  const viewsOver = new Map<Key, { view: Table; projection: Projection }[]>();
  for (const row of relations) {
    const view = exposed.get(row.key);
    if (!view) continue;
    for (const [source, projection] of lineage.projections(row)) append(viewsOver, source.key, { view, projection });
  }

  const endsOf = (key: Key, columns: readonly string[]): KeyEnd[] => {
    const table = exposed.get(key);
    const inViews = (viewsOver.get(key) ?? []).flatMap(({ view, projection }) =>
      spellings(columns, projection).map((shown) => ({ table: view, columns: shown })),
    );
    return table ? [{ table, columns }, ...inViews] : inViews;
  };

  return relations.flatMap((row) =>
    row.foreignKeys.map((key) => ({
      constraint: key.name,
      temporal: key.temporal,
      unique: !key.temporal && row.uniqueKeys.some(({ columns }) => sameColumns(columns, key.columns)),
      holders: endsOf(row.key, key.columns),
      targets: endsOf(key.target, key.targetColumns),
    })),
  );
}

function sameColumns(left: readonly string[], right: readonly string[]): boolean {
  return left.length === right.length && left.every((column) => right.includes(column));
}
