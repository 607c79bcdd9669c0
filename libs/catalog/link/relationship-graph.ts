import type { ColumnPair, ComputedRelationship, JunctionRelationship, KeyRelationship } from '../model';
import type { Relationship, Table } from '../model';
import { append } from './collections';

/** Where one side of a foreign key can be seen: in its own table, or in a view. */
export interface KeyEnd {
  readonly table: Table;
  readonly columns: readonly string[];
}

export interface KeyLink {
  readonly constraint: string;
  /** The referring columns are exactly a primary key or a unique constraint. */
  readonly unique: boolean;
  /** The last column on each side is a period. */
  readonly temporal: boolean;
  readonly holders: readonly KeyEnd[];
  readonly targets: readonly KeyEnd[];
}

interface Attachment {
  readonly link: KeyLink;
  readonly columns: readonly string[];
  readonly holdsKey: boolean;
}

/** Holds each foreign key once, and derives a table's relationships on demand. */
export class RelationshipGraph {
  private readonly attachments = new Map<Table, Attachment[]>();
  private readonly computed = new Map<Table, ComputedRelationship[]>();

  addKey(link: KeyLink): void {
    for (const { table, columns } of link.holders) append(this.attachments, table, { link, columns, holdsKey: true });
    for (const { table, columns } of link.targets) append(this.attachments, table, { link, columns, holdsKey: false });
  }

  /** Of several functions with one name, the first is kept. */
  addComputed(table: Table, relationship: ComputedRelationship): void {
    if (!this.isComputed(table, relationship.routine.name)) append(this.computed, table, relationship);
  }

  relationshipsOf(table: Table): Relationship[] {
    const direct = this.byKey(table);
    const detected = [...direct, ...direct.flatMap((relationship) => this.across(relationship))];
    return [
      ...detected.filter(({ target }) => !this.isComputed(table, target.name)),
      ...(this.computed.get(table) ?? []),
    ];
  }

  private isComputed(table: Table, name: string): boolean {
    return this.computed.get(table)?.some(({ routine }) => routine.name === name) ?? false;
  }

  private byKey(table: Table, wanted: (attachment: Attachment) => boolean = () => true): KeyRelationship[] {
    return (this.attachments.get(table) ?? []).filter(wanted).flatMap(({ link, columns, holdsKey }) => {
      const plural = holdsKey && !link.temporal ? 'many-to-one' : 'one-to-many';
      return (holdsKey ? link.targets : link.holders).map((far) => ({
        kind: link.unique ? 'one-to-one' : plural,
        target: far.table,
        constraint: link.constraint,
        columns: columns.map((column, index): ColumnPair => {
          const there = far.columns[index] as string;
          return link.temporal && index === columns.length - 1 ? [column, there, 'period'] : [column, there];
        }),
        holdsKey,
      }));
    });
  }

  /** The tables beyond a relationship's target, when that is a junction. */
  private across({ kind, target: junction, constraint, columns, holdsKey }: KeyRelationship): JunctionRelationship[] {
    const inPrimaryKey = (column: string): boolean => junction.primaryKey.includes(column);
    if (kind !== 'one-to-many' || holdsKey || !columns.every(([, there]) => inPrimaryKey(there))) return [];
    const leadsOn = ({ link, holdsKey: holdsOnward, columns: own }: Attachment): boolean =>
      holdsOnward && !link.unique && link.constraint !== constraint && own.every(inPrimaryKey);
    return this.byKey(junction, leadsOn).map((onward) => ({
      kind: 'many-to-many',
      target: onward.target,
      junction,
      columns,
      targetColumns: onward.columns.map(([inJunction, inTarget, ...period]): ColumnPair => [
        inTarget,
        inJunction,
        ...period,
      ]),
      constraints: [constraint, onward.constraint],
    }));
  }
}
