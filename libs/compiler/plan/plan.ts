import type {
  Aggregate,
  Change,
  Count,
  Distance,
  JsonStep,
  Operator,
  Payload,
  PlanOption,
  Quantifier,
  SearchSyntax,
  SelectItem,
  Slot,
  Truth,
} from '@rowgate/ast';
import type { Column, MediaValue, Parameter, QualifiedName, Routine, Table } from '@rowgate/catalog';
import type { Fragment } from '@rowgate/operators';
import type { ColumnReference, Relation } from './relation';
import type { ValueForm } from './value-form';

/** The planner's result: an operation with every name resolved and every check passed. SQL follows from it alone. */
export interface Plan {
  /** What runs first and yields the rows. Absent in a read. */
  readonly action?: WritePlan | CallPlan;
  /** Absent in a write that returns no rows. */
  readonly select?: SelectPlan;
  readonly representation: Representation;
  readonly content: 'rows' | 'key' | 'none';
  readonly count?: Count;
  readonly readOnly: boolean;
  /** The write is a statement of its own, because its table's rules let it neither nest nor return rows. */
  readonly bare?: boolean;
}

export interface CastType extends QualifiedName {
  readonly array: boolean;
  /** SQL's `char` and `bit` have a length of one. */
  readonly single: boolean;
}

export interface DistanceExpression extends Distance {
  readonly kind: 'distance';
  readonly of: Expression;
  /** What the bound value is read as, and how it is written. */
  readonly type: QualifiedName;
  readonly form: ValueForm;
  /** The type has distance operators of its own, in its schema. */
  readonly native: boolean;
}

/** A plugin's condition or distance: its template, and what goes in the holes. */
export interface PluginCall {
  readonly kind: 'plugin';
  readonly of: Expression;
  readonly template: Fragment;
  readonly schema: string;
  readonly operands: readonly { readonly slot: Slot; readonly form: ValueForm }[];
}

export type Expression =
  | ColumnReference
  | { readonly kind: 'computed'; readonly relation: Relation; readonly routine: QualifiedName }
  | {
      readonly kind: 'json-path';
      readonly of: Expression;
      readonly convert: boolean;
      readonly path: readonly JsonStep[];
    }
  /** The text of each part, with spaces between. */
  | { readonly kind: 'words'; readonly parts: readonly Expression[] }
  /** A domain's own JSON form. */
  | { readonly kind: 'represent'; readonly of: Expression; readonly routine: QualifiedName }
  /** A pgvector value as a JSON array of numbers. */
  | { readonly kind: 'vector-json'; readonly of: Expression }
  /** A `jsonb` value if it is a number, and else null. */
  | { readonly kind: 'json-number'; readonly of: Expression }
  | DistanceExpression
  | PluginCall
  | { readonly kind: 'cast'; readonly of: Expression; readonly type: CastType }
  /** True on every row, so that counting it counts rows, through a join too. */
  | { readonly kind: 'present' }
  /** In a sort, or in a test of a group. */
  | { readonly kind: 'aggregate'; readonly name: Aggregate; readonly of: Expression; readonly cast?: CastType }
  | { readonly kind: 'joined-column'; readonly join: Join; readonly index: number }
  | { readonly kind: 'joined-object'; readonly join: Join }
  | { readonly kind: 'embedded-array'; readonly select: SelectPlan };

export interface Output {
  readonly name: string;
  readonly value: Expression;
  readonly aggregate?: { readonly name: Aggregate; readonly cast?: CastType };
  /** Has the type `json`, which cannot be grouped by as it is. */
  readonly json?: boolean;
  /** The spreads that it came through, outermost first, and then the item that asked for it. */
  readonly items?: readonly SelectItem[];
}

export type Predicate =
  | {
      readonly kind: 'compare';
      readonly left: Expression;
      readonly operator: Operator;
      readonly quantifier?: Quantifier;
      readonly value: Slot;
      /** For a value from a JSON document. */
      readonly form?: ValueForm;
      /** A domain's own way to read the value. */
      readonly parser?: QualifiedName;
    }
  | { readonly kind: 'is'; readonly left: Expression; readonly truth: Truth }
  | {
      readonly kind: 'search';
      readonly left: Expression;
      /** The left side is not a `tsvector` yet. */
      readonly convert: boolean;
      readonly syntax: SearchSyntax;
      readonly language?: string;
      readonly value: Slot;
    }
  | PluginCall
  | { readonly kind: 'link'; readonly left: Expression; readonly right: Expression; readonly overlaps?: boolean }
  | { readonly kind: 'exists'; readonly select: SelectPlan }
  /** Tested only on rows that meet `guard`, and false on the others. */
  | { readonly kind: 'guarded'; readonly guard: readonly Predicate[]; readonly predicate: Predicate }
  | { readonly kind: 'not'; readonly predicate: Predicate }
  | { readonly kind: 'and' | 'or'; readonly predicates: readonly Predicate[] };

export interface Join {
  readonly alias: string;
  readonly select: SelectPlan;
  /** `object`: one row, as JSON. `columns`: one row, spread. `arrays`: many rows, an array for each column. */
  readonly shape: 'object' | 'columns' | 'arrays';
  readonly required: boolean;
}

export interface Sort {
  readonly value: Expression;
  readonly descending: boolean;
  readonly nulls?: 'first' | 'last';
}

export interface DistinctOn {
  readonly values: readonly Expression[];
  /** Chooses among rows that the order leaves tied. Without it, the text of their outputs does. */
  readonly key?: readonly Expression[];
}

/** A term of a page's order. It has `nulls` exactly when it may be null. */
export interface PageKey extends Sort {
  /** How a cursor writes its value. */
  readonly spelling: 'text' | 'iso' | 'float';
}

export interface Page {
  readonly keys: readonly PageKey[];
  /** A row comes after the cursor if it meets all of one of these. None meets two. */
  readonly stretches: readonly (readonly Predicate[])[];
  /** Ties cursors to this table and order. */
  readonly ordering: string;
}

export interface SelectPlan {
  /** The relation that gives the rows, then a junction if there is one. */
  readonly from: readonly [Relation, ...Relation[]];
  readonly outputs: readonly Output[];
  readonly joins: readonly Join[];
  readonly where: readonly Predicate[];
  /** The part of `where` that the caller's access adds for the first relation. */
  readonly rule: readonly Predicate[];
  /** What to group by besides the outputs. */
  readonly group?: readonly Expression[];
  readonly order: readonly Sort[];
  readonly limit?: Slot;
  readonly offset?: Slot;
  /** `maxRows`, where it may cut the rows short. */
  readonly cap?: number;
  /** The rows are grouped by the outputs, even if none of those is an aggregate. */
  readonly grouped?: boolean;
  readonly having?: readonly Predicate[];
  readonly distinctOn?: DistinctOn;
  /** Only in a statement's outermost select. */
  readonly page?: Page;
}

interface WriteBase {
  readonly table: Table;
  readonly target: Relation;
  /** The written rows, as the answer reads them. */
  readonly written: Relation;
  /** What every row must meet once it is written. */
  readonly check: readonly Predicate[];
}

export interface PayloadPlan extends Omit<Payload, 'columns'> {
  readonly columns: readonly Column[];
  /** Those of `columns` whose value is the access's, not the body's. */
  readonly presets: ReadonlyMap<Column, Slot>;
  /** Set when the body has dates to check. */
  readonly form?: ValueForm;
}

export interface ConflictPlan {
  readonly action: 'merge' | 'ignore';
  readonly columns: readonly string[];
  /** The conditions of the partial indexes on those columns. */
  readonly predicates?: readonly string[];
  /** What a merge overwrites with the new row's values. */
  readonly replaced?: readonly Column[];
  /** What it sets to its own value, when it has nothing to overwrite. */
  readonly kept?: Column;
  /** What it overwrites with the access's. */
  readonly presets?: ReadonlyMap<Column, Slot>;
  /** What a row must meet to be merged into. */
  readonly check?: readonly Predicate[];
}

export interface InsertPlan extends WriteBase {
  readonly kind: 'insert';
  readonly payload: PayloadPlan;
  readonly onConflict?: ConflictPlan;
  readonly children?: readonly ChildInsertPlan[];
  /** In a put: the values that a row's key must have to be written. */
  readonly key?: readonly { readonly column: Column; readonly value: Slot; readonly form?: ValueForm }[];
}

export interface ChildInsertPlan extends InsertPlan {
  readonly parents: Slot;
  /** Each column of the foreign key, and the parent's column that fills it. */
  readonly inherited: readonly { readonly column: Column; readonly from: string }[];
}

export interface UpdatePlan extends WriteBase {
  readonly kind: 'update';
  /** The payload's columns that find a row rather than change it. */
  readonly key: readonly Column[];
  /** The payload's columns that a row keeps when its object leaves them out. */
  readonly partial: readonly string[];
  readonly changes: readonly { readonly column: Column; readonly change: Change }[];
  readonly payload: PayloadPlan;
  readonly where: readonly Predicate[];
}

export interface DeletePlan extends WriteBase {
  readonly kind: 'delete';
  readonly where: readonly Predicate[];
}

export type WritePlan = InsertPlan | UpdatePlan | DeletePlan;

export interface CallPlan {
  readonly kind: 'call';
  readonly routine: Routine;
  /** An argument with no value of its own is a key of the payload. */
  readonly arguments: readonly { readonly parameter: Parameter; readonly value?: Slot; readonly form?: ValueForm }[];
  readonly positional?: boolean;
  readonly payload?: Payload & Pick<PayloadPlan, 'form'>;
}

/** How rows become a body. */
export type Encoding =
  | { readonly kind: 'json'; readonly single: boolean; readonly stripNulls: boolean }
  | { readonly kind: 'csv'; readonly dialect: 'record' | 'raw' | 'spreadsheet' }
  | { readonly kind: 'ndjson' }
  | { readonly kind: 'geojson' }
  /** A media handler's aggregate, over rows of `table` or over any rows. */
  | { readonly kind: 'aggregate'; readonly routine: QualifiedName; readonly table?: Table; readonly media: MediaValue }
  /** A function's result is the body. */
  | { readonly kind: 'value'; readonly media: MediaValue };

export interface Representation {
  readonly encoding: Encoding;
  readonly contentType: string;
  /** Anything but one row is an error. */
  readonly singular: boolean;
  /** The answer is the statement's plan. */
  readonly explain?: { readonly as: 'json' | 'text'; readonly options: readonly PlanOption[] };
}
