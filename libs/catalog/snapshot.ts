import type { Column, ColumnWrite, Extension, Index, QualifiedName, Routine, RuledWrite, TableKind } from './model';

/** Raise it whenever a snapshot's shape or meaning changes, so that stored ones are not used. */
export const SNAPSHOT_FORMAT = 5;

/** Which part of a database to describe. */
export interface Selection {
  readonly schemas: readonly string[];
  readonly extraSearchPath: readonly string[];
}

/** A relation's or a type's qualified spelling in SQL. It stands in for the OID, which differs between databases. */
export type Key = string;

/** What `pg_catalog` says about a selection: plain JSON, in a fixed order and without OIDs. */
export interface Snapshot extends Selection {
  readonly namespaces: readonly NamespaceRow[];
  /** The exposed relations, and the hidden ones that they read or refer to. */
  readonly relations: readonly RelationRow[];
  readonly views: readonly ViewRow[];
  readonly routines: readonly RoutineRow[];
  readonly types: readonly TypeRow[];
  readonly extensions: readonly Extension[];
  readonly setsResponse: boolean;
}

export interface NamespaceRow {
  readonly name: string;
  readonly comment: string | null;
  readonly castableTypes: readonly string[];
}

export interface RelationRow extends QualifiedName {
  readonly key: Key;
  readonly kind: TableKind;
  readonly partition: boolean;
  readonly comment: string | null;
  readonly insertable: boolean;
  readonly updatable: boolean;
  readonly deletable: boolean;
  readonly rowSecurity: boolean;
  readonly hasTriggers: boolean;
  /** The commands that an `INSTEAD OF` trigger takes over. Null for all but views. */
  readonly insteadOf: readonly ColumnWrite[] | null;
  /** The commands that it has rules for. One that `returns` can be used as if there were none. */
  readonly rules: readonly (RuledWrite & { readonly returns: boolean })[];
  readonly overlaps: readonly QualifiedName[];
  readonly columns: readonly ColumnRow[];
  readonly uniqueKeys: readonly { readonly primary: boolean; readonly columns: readonly string[] }[];
  readonly foreignKeys: readonly ForeignKeyRow[];
  readonly indexes: readonly Index[];
}

export interface ColumnRow extends Omit<Column, 'type' | 'storageType' | 'closedTo'> {
  readonly type: Key;
}

export interface ForeignKeyRow {
  readonly name: string;
  readonly columns: readonly string[];
  readonly target: Key;
  readonly targetColumns: readonly string[];
  readonly cascades: boolean;
  /** Its last column is a `PERIOD`. */
  readonly temporal: boolean;
}

export interface ViewRow {
  readonly key: Key;
  /** The relations that its own definition names. */
  readonly reads: readonly Key[];
  /** Its columns that show another relation's column unchanged. */
  readonly origins: readonly { readonly column: string; readonly relation: Key; readonly source: string }[];
}

export interface AttributeRow {
  readonly name: string;
  readonly type: Key;
}

export interface RoutineRow extends Omit<Routine, 'parameters' | 'result' | 'settings'> {
  readonly arguments: readonly ArgumentRow[];
  /** How many of the last input arguments have a default. */
  readonly defaults: number;
  readonly returns: Key;
  readonly estimatedRows: number;
  /** Set for aggregates alone. */
  readonly stateType: Key | null;
  /** Each is `name=value`. */
  readonly settings: readonly string[];
}

export interface ArgumentRow extends AttributeRow {
  readonly mode: 'in' | 'out' | 'inout' | 'variadic';
}

export interface TypeRow extends QualifiedName {
  readonly key: Key;
  readonly category: string;
  readonly send: QualifiedName | null;
  readonly element: Key | null;
  /** A date or a timestamp, or a range or multirange of such. */
  readonly dated: boolean;
  readonly enumLabels: readonly string[] | null;
  /** Set for composite types, a relation's row type included. */
  readonly attributes: readonly AttributeRow[] | null;
  /** It is a relation's row type. */
  readonly ofRelation: boolean;
  readonly domain: DomainRow | null;
}

export interface DomainRow {
  readonly over: Key;
  /** `over` with its modifier. */
  readonly declaredType: string;
  readonly modifier: number;
  readonly notNull: boolean;
  readonly defaultSql: string | null;
  readonly toJson: QualifiedName | null;
  readonly fromJson: QualifiedName | null;
  readonly fromText: QualifiedName | null;
}
