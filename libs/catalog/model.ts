/** What the planner knows about a tenant's database. Immutable; a change of schema makes a new one. */
export interface Catalog {
  /** SHA-256, in hex, of the canonical schema. */
  readonly version: string;
  /** The exposed schemas, by name. */
  readonly schemas: ReadonlyMap<string, Schema>;
  /** Types outside `pg_catalog` that a cast may name (no arrays, no row types), by schema and then by name. */
  readonly castableTypes: ReadonlyMap<string, ReadonlySet<string>>;
  /** The installed extensions, by name. */
  readonly extensions: ReadonlyMap<string, Extension>;
  /** Handlers whose aggregate takes any row, by media type. */
  readonly mediaHandlers: ReadonlyMap<string, MediaHandler>;
  /** Some function's source mentions `response.headers` or `response.status`, so a trigger may set them. */
  readonly setsResponse: boolean;
}

export interface Schema {
  readonly name: string;
  readonly comment: string | null;
  /** Without the partitions of partitioned tables. */
  readonly tables: ReadonlyMap<string, Table>;
  /** Every overload of each plain function. No trigger functions, aggregates or procedures. */
  readonly routines: ReadonlyMap<string, readonly Routine[]>;
  /** Its enums and composite types, whether or not anything uses them. No row types of tables. */
  readonly types: readonly DataType[];
}

export interface QualifiedName {
  readonly schema: string;
  readonly name: string;
}

export interface Extension extends QualifiedName {
  readonly version: string;
}

export interface DataType extends QualifiedName {
  /** Its spelling in SQL with no modifier, from `format_type(oid, -1)` under an empty search path. */
  readonly sql: string;
  /** `typname` beneath all domains, such as `int4`, `_text` or `vector`. */
  readonly base: string;
  /** `typcategory` beneath all domains. */
  readonly category: string;
  /** For arrays, and domains over them. */
  readonly element?: DataType;
  readonly enumLabels?: readonly string[];
  /** When the type beneath all domains has attributes. */
  readonly composite?: Composite;
  /** A date or a timestamp, or an array, a range or a domain of such. */
  readonly holdsDates?: boolean;
  /** pgvector's `vector` or `halfvec`, when that is the type beneath all domains. */
  readonly vector?: QualifiedName;
  /** For domains: the functions of their implicit casts to `json`, from `json` and from `text`. */
  readonly toJson?: QualifiedName;
  readonly fromJson?: QualifiedName;
  readonly fromText?: QualifiedName;
}

export interface Composite {
  readonly attributes: readonly Attribute[];
  /** The table or view whose row type it is. That may be a hidden one. */
  readonly rowOf?: QualifiedName;
}

/** A named value in a row of a table or of a function's result. */
export interface Attribute {
  readonly name: string;
  readonly type: DataType;
}

export interface Column extends Attribute {
  /** The declared type with its modifier, such as `character varying(20)`. */
  readonly declaredType: string;
  /** The type beneath all domains, with its modifier and schema: what input is read as. */
  readonly storageType: string;
  /** The modifier that `storageType` has (a vector's dimension), or -1. */
  readonly modifier: number;
  /** A row may hold null in it, as old rows may under a `not null` that is `not valid`. */
  readonly nullable: boolean;
  /**
   * Schema-qualified SQL for the value that the column gets when left out: its own default, its identity's `nextval`,
   * its domain's default or, in an updatable view, its source column's. Null for generated columns.
   */
  readonly defaultSql: string | null;
  readonly identity: 'always' | 'by default' | null;
  readonly generated: boolean;
  /** For a view's column: the commands that cannot set it, as it is an expression or shows a generated column. */
  readonly closedTo?: readonly ColumnWrite[];
  readonly comment: string | null;
}

export type ColumnWrite = 'insert' | 'update';

export type TableKind = 'table' | 'partitioned table' | 'view' | 'materialized view' | 'foreign table';

export interface Table extends QualifiedName {
  readonly kind: TableKind;
  readonly comment: string | null;
  /** In the table's own order. */
  readonly columns: ReadonlyMap<string, Column>;
  /** A view has the columns that show its source tables' whole primary keys. */
  readonly primaryKey: readonly string[];
  /** Primary key and unique constraints. Empty for views, where joins may repeat a key. */
  readonly uniqueKeys: readonly (readonly string[])[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly indexes: readonly Index[];
  readonly insertable: boolean;
  readonly updatable: boolean;
  readonly deletable: boolean;
  readonly rowSecurity: boolean;
  /** Has triggers other than those of foreign keys. */
  readonly hasTriggers: boolean;
  readonly ruledWrites: readonly RuledWrite[];
  /** For views: every table and view that it reads, at any depth. */
  readonly dependsOn: readonly QualifiedName[];
  /** The tables that share rows by inheritance, at any depth and either way, with it or with what it depends on. */
  readonly overlaps: readonly QualifiedName[];
  /** It has row security, or depends on a table that has. */
  readonly readsSecuredRows: boolean;
  /** Functions of this table's row that return one value, from the exposed schemas and the search path. */
  readonly computedFields: ReadonlyMap<string, ComputedField>;
  /** Every way from this table to another exposed one. */
  readonly relationships: readonly Relationship[];
  /** Handlers whose aggregate takes this table's rows, by media type. */
  readonly mediaHandlers: ReadonlyMap<string, MediaHandler>;
}

/** A command that rules rewrite in such a way that it can neither return rows nor stand in a `WITH`. */
export interface RuledWrite {
  readonly command: 'insert' | 'update' | 'delete';
  /** PostgreSQL counts the rows of a rule's action only when that is the same command. */
  readonly counted: boolean;
}

export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly string[];
  readonly target: QualifiedName;
  readonly targetColumns: readonly string[];
  /** A delete or update of the target changes this table's rows too. */
  readonly cascades: boolean;
}

export interface Index {
  readonly name: string;
  /** The access method: `btree`, `gin`, `hnsw`. */
  readonly method: string;
  /** Key columns; null stands for an expression. */
  readonly columns: readonly (string | null)[];
  readonly unique: boolean;
  readonly primary: boolean;
  readonly valid: boolean;
  /** The SQL condition of a partial index. */
  readonly predicate: string | null;
}

export interface ComputedField extends Attribute {
  readonly schema: string;
}

/** A column on this side of a join, and the column on the other side that it equals or, as a period, overlaps. */
export type ColumnPair = readonly [here: string, there: string, period?: 'period'];

export interface KeyRelationship {
  /** A key with a period is one-to-many both ways, since several rows may cover one period between them. */
  readonly kind: 'many-to-one' | 'one-to-many' | 'one-to-one';
  readonly target: Table;
  readonly constraint: string;
  readonly columns: readonly ColumnPair[];
  /** The foreign key is on this side, not on the target's. */
  readonly holdsKey: boolean;
}

export interface JunctionRelationship {
  readonly kind: 'many-to-many';
  readonly target: Table;
  readonly junction: Table;
  /** This table's columns paired with the junction's. */
  readonly columns: readonly ColumnPair[];
  /** The target's columns paired with the junction's. */
  readonly targetColumns: readonly ColumnPair[];
  readonly constraints: readonly [toHere: string, toTarget: string];
}

export interface ComputedRelationship {
  readonly kind: 'computed';
  readonly target: Table;
  readonly routine: QualifiedName;
  /** Declared `ROWS 1`, or without `SETOF`. */
  readonly toOne: boolean;
}

export type Relationship = KeyRelationship | JunctionRelationship | ComputedRelationship;

export interface Parameter {
  /** Empty when it has none. */
  readonly name: string;
  /** The array type, for a variadic parameter. */
  readonly type: DataType;
  readonly required: boolean;
  readonly variadic: boolean;
}

export type RoutineResult =
  | { readonly kind: 'void' }
  /** `media` is set when the type is a domain named like a media type. */
  | { readonly kind: 'scalar'; readonly type: DataType; readonly media?: MediaValue }
  /** `record` with no declared columns. */
  | { readonly kind: 'record' }
  /** What `select * from f()` gives. `table` is set when the type, or its domain's base, is an exposed table's row. */
  | { readonly kind: 'row'; readonly attributes: readonly Attribute[]; readonly table?: Table };

export interface Routine extends QualifiedName {
  /** Tells overloads apart, in `Privileges` and in a `GRANT`: the argument types, comma-separated. */
  readonly signature: string;
  readonly comment: string | null;
  /** Input parameters, in order. */
  readonly parameters: readonly Parameter[];
  readonly result: RoutineResult;
  readonly returnsSet: boolean;
  readonly volatility: 'immutable' | 'stable' | 'volatile';
  readonly securityDefiner: boolean;
  /** Its `SET` clauses. */
  readonly settings: Readonly<Record<string, string>>;
}

export interface MediaValue {
  /** Lower case; the catch-all is a star, a slash and a star. */
  readonly mediaType: string;
  /** The `typsend` function of the domain's base type, which turns a value into its bytes. */
  readonly send: QualifiedName;
}

export interface MediaHandler extends MediaValue {
  readonly aggregate: QualifiedName;
}
