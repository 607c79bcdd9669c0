import type { Attribute, QualifiedName, Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';

export type Source =
  | { readonly kind: 'table'; readonly table: Table }
  /** The rows that the statement's write or call yields. */
  | { readonly kind: 'action' }
  /** A computed relationship. */
  | { readonly kind: 'function'; readonly routine: QualifiedName; readonly parent: Relation };

export interface ColumnReference {
  readonly kind: 'column';
  readonly relation: Relation;
  readonly name: string;
}

/** One use of a table, or of a write's or function's rows, in a statement. It remembers what is read from it. */
export class Relation {
  readonly usedColumns = new Set<string>();
  /** Its rows pass through a subquery, and lose their table's type. */
  anonymous = false;

  constructor(
    readonly alias: string,
    /** What errors call it. */
    readonly name: string,
    readonly source: Source,
    readonly attributes: ReadonlyMap<string, Attribute>,
    /** Absent when a function returns rows of no table. */
    readonly table?: Table,
  ) {}

  /** Some of its table's columns are hidden. */
  get partial(): boolean {
    return this.attributes.size < (this.table?.columns.size ?? 0);
  }

  column(name: string): ColumnReference {
    this.usedColumns.add(name);
    return { kind: 'column', relation: this, name };
  }

  /** For functions that take the row as their argument. */
  wholeRow(): this {
    if (this.partial) throw errors.notProvablySafe(`A function of a whole row of "${this.name}"`);
    for (const name of this.attributes.keys()) this.usedColumns.add(name);
    return this;
  }
}
