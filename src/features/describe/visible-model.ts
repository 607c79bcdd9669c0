import type {
  Attribute,
  Catalog,
  Column,
  DataType,
  ForeignKey,
  Index,
  KeyRelationship,
  Privileges,
  Relationship,
  Routine,
  Table,
} from '@rowgate/catalog';
import type { Access, TableAction } from '@rowgate/compiler';

/** What one caller may use of a schema. Whatever describes a schema to a caller is made from this alone. */
export interface VisibleSchema {
  readonly name: string;
  readonly version: string;
  readonly comment: string | null;
  readonly tables: readonly VisibleTable[];
  readonly routines: readonly VisibleRoutine[];
}

export interface VisibleTable extends Pick<Table, 'name' | 'kind' | 'comment' | 'primaryKey' | 'uniqueKeys'> {
  readonly actions: readonly TableAction[];
  readonly columns: readonly VisibleColumn[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly indexes: readonly VisibleIndex[];
  readonly embeds: readonly VisibleEmbed[];
}

export type ColumnAction = Exclude<TableAction, 'delete'>;

export interface VisibleColumn extends Column {
  readonly actions: readonly ColumnAction[];
  /** Holds even where `defaultSql` is withheld. */
  readonly hasDefault: boolean;
}

export interface VisibleIndex extends Index {
  /** Holds even where `predicate` is withheld. */
  readonly partial: boolean;
}

export interface VisibleEmbed {
  /** What `select` calls it. */
  readonly name: string;
  readonly table: string;
  readonly kind: Relationship['kind'];
  readonly toOne: boolean;
  /** For a computed relationship: its function is `SETOF`, and so may give no row. */
  readonly returnsSet?: boolean;
  /** The foreign key that leads there, if it is on this side. */
  readonly heldKey?: Pick<KeyRelationship, 'constraint' | 'columns'>;
}

export type VisibleResult =
  | { readonly kind: 'void' | 'record' }
  | { readonly kind: 'scalar'; readonly type: DataType; readonly mediaType?: string }
  | {
      readonly kind: 'row';
      readonly attributes: readonly Attribute[];
      readonly table?: string;
      /** `table` is in another schema than the function. */
      readonly elsewhere?: boolean;
    };

export interface VisibleRoutine extends Pick<Routine, 'name' | 'comment' | 'parameters' | 'returnsSet' | 'volatility'> {
  readonly result: VisibleResult;
}

/** With what only the types for TypeScript tell. */
export interface DetailedSchema extends VisibleSchema {
  /** By the name of their table. */
  readonly computedFields: ReadonlyMap<string, readonly Attribute[]>;
  /** The functions that take their one unnamed argument under the key `""`. Some are in `routines` too. */
  readonly emptyNameRoutines: readonly VisibleRoutine[];
  /** The schema's own enums and composite types. */
  readonly types: readonly DataType[];
}

/** Everything that limits a caller. */
export interface Viewer {
  readonly catalog: Catalog;
  readonly privileges: Privileges;
  readonly access: Access;
  readonly mayWrite: boolean;
  /** Gets pgvector's values as arrays of numbers, and not as strings. */
  readonly vectorArrays: boolean;
  /** Names a project's further schemas in a text as its migrations do. */
  readonly logicalNames?: (text: string) => string;
}
