import type { Key, RelationRow, Snapshot, ViewRow } from '../snapshot';

export interface SourceColumn {
  readonly relation: RelationRow;
  readonly column: string;
}

/** For each column of a table, the columns of one view that show it. */
export type Projection = ReadonlyMap<string, readonly string[]>;

/** Follows views down to the tables beneath them. `CREATE OR REPLACE VIEW` can make cycles, so every walk has an end. */
export class Lineage {
  private readonly relations: ReadonlyMap<Key, RelationRow>;
  private readonly views: ReadonlyMap<Key, ViewRow>;

  constructor(snapshot: Snapshot) {
    this.relations = new Map(snapshot.relations.map((row) => [row.key, row]));
    this.views = new Map(snapshot.views.map((row) => [row.key, row]));
  }

  relation(key: Key): RelationRow | undefined {
    return this.relations.get(key);
  }

  /** Every relation that a view reads, at any depth. */
  dependencies(view: RelationRow): RelationRow[] {
    const found = new Set(this.views.get(view.key)?.reads);
    for (const key of found) this.views.get(key)?.reads.forEach((read) => found.add(read));
    found.delete(view.key);
    return [...found].flatMap((key) => this.relations.get(key) ?? []);
  }

  /** The columns that a view's column passes on, nearest first. */
  sources(view: RelationRow, column: string): SourceColumn[] {
    const chain: SourceColumn[] = [];
    let step: SourceColumn | undefined = this.origin({ relation: view, column });
    while (step && chain.length <= this.views.size) {
      chain.push(step);
      step = this.origin(step);
    }
    return chain;
  }

  /** What a view shows of each table beneath it. */
  projections(view: RelationRow): Map<RelationRow, Projection> {
    const projections = new Map<RelationRow, Map<string, string[]>>();
    for (const { column } of this.views.get(view.key)?.origins ?? []) {
      const base = this.sources(view, column).at(-1);
      if (!base || this.views.has(base.relation.key)) continue;
      const projection = projections.get(base.relation) ?? new Map<string, string[]>();
      projection.set(base.column, [...(projection.get(base.column) ?? []), column]);
      projections.set(base.relation, projection);
    }
    return projections;
  }

  private origin({ relation, column }: SourceColumn): SourceColumn | undefined {
    const origin = this.views.get(relation.key)?.origins.find((candidate) => candidate.column === column);
    const source = origin && this.relations.get(origin.relation);
    return source && { relation: source, column: origin.source };
  }
}

/** Every way to spell a table's key in a view's columns: none when a part is missing, several when one is repeated. */
export function spellings(key: readonly string[], projection: Projection): string[][] {
  return key.reduce<string[][]>(
    (starts, column) => starts.flatMap((start) => (projection.get(column) ?? []).map((shown) => [...start, shown])),
    [[]],
  );
}
