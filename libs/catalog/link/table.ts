import type { Column, ComputedField, ForeignKey, Index, MediaHandler } from '../model';
import type { QualifiedName, Relationship, RuledWrite, Table, TableKind } from '../model';
import type { RelationRow } from '../snapshot';
import { spellings, type Lineage } from '../views/lineage';
import { EMPTY_MAP, required } from './collections';
import { linkColumns } from './columns';
import type { RelationshipGraph } from './relationship-graph';
import type { TypeIndex } from './types';

const nameOf = ({ schema, name }: QualifiedName): QualifiedName => ({ schema, name });

/** It keeps no reference to the snapshot, which is freed after linking. */
export class LinkedTable implements Table {
  readonly schema: string;
  readonly name: string;
  readonly kind: TableKind;
  readonly comment: string | null;
  readonly columns: ReadonlyMap<string, Column>;
  readonly primaryKey: readonly string[];
  readonly uniqueKeys: readonly (readonly string[])[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly indexes: readonly Index[];
  readonly insertable: boolean;
  readonly updatable: boolean;
  readonly deletable: boolean;
  readonly rowSecurity: boolean;
  readonly hasTriggers: boolean;
  readonly ruledWrites: readonly RuledWrite[];
  readonly dependsOn: readonly QualifiedName[];
  readonly overlaps: readonly QualifiedName[];
  readonly readsSecuredRows: boolean;
  computedFields: ReadonlyMap<string, ComputedField> = EMPTY_MAP;
  mediaHandlers: ReadonlyMap<string, MediaHandler> = EMPTY_MAP;
  readonly #graph: RelationshipGraph;
  #relationships?: readonly Relationship[];

  constructor(row: RelationRow, types: TypeIndex, lineage: Lineage, graph: RelationshipGraph) {
    const dependencies = lineage.dependencies(row);
    this.schema = row.schema;
    this.name = row.name;
    this.kind = row.kind;
    this.comment = row.comment;
    this.columns = linkColumns(row, types, lineage);
    this.primaryKey = ownPrimaryKey(row) ?? shownPrimaryKeys(row, lineage);
    this.uniqueKeys = row.uniqueKeys.map(({ columns }) => columns);
    this.foreignKeys = row.foreignKeys.map(({ name, columns, target, targetColumns, cascades }) => ({
      name,
      columns,
      target: nameOf(required(lineage.relation(target), target)),
      targetColumns,
      cascades,
    }));
    this.indexes = row.indexes;
    this.insertable = row.insertable;
    this.updatable = row.updatable;
    this.deletable = row.deletable;
    this.rowSecurity = row.rowSecurity;
    // A write through a view fires the triggers beneath it, whose tables may be hidden.
    this.hasTriggers = row.hasTriggers || dependencies.some(({ hasTriggers }) => hasTriggers);
    this.ruledWrites = ruledWrites(row, lineage);
    this.dependsOn = dependencies.map(nameOf);
    this.overlaps = [row, ...dependencies].flatMap(({ overlaps }) => overlaps);
    this.readsSecuredRows = [row, ...dependencies].some(({ rowSecurity }) => rowSecurity);
    this.#graph = graph;
  }

  /** Found on first use: with many views over the same tables, their number grows with the square. */
  get relationships(): readonly Relationship[] {
    return (this.#relationships ??= this.#graph.relationshipsOf(this));
  }
}

/** A view passes a command that it has no rule or trigger for to the relation whose columns it shows. */
function ruledWrites(row: RelationRow, lineage: Lineage): RuledWrite[] {
  const chains = row.kind === 'view' ? row.columns.map(({ name }) => lineage.sources(row, name)) : [];
  const path = [row, ...(chains.find((chain) => chain.length > 0) ?? []).map(({ relation }) => relation)];
  const end = path.findIndex(({ hasTriggers }) => hasTriggers);
  const rules = (end < 0 ? path : path.slice(0, end + 1)).flatMap((relation) => relation.rules);
  return rules.filter((rule) => !rule.returns && rule === rules.find(({ command }) => command === rule.command));
}

function ownPrimaryKey(row: RelationRow): readonly string[] | undefined {
  return row.uniqueKeys.find(({ primary }) => primary)?.columns;
}

function shownPrimaryKeys(view: RelationRow, lineage: Lineage): string[] {
  return [...lineage.projections(view)].flatMap(
    ([source, projection]) => spellings(ownPrimaryKey(source) ?? [], projection)[0] ?? [],
  );
}
