import type { Link } from './condition';
import type { Selection } from './selection';
import type { Slot, Values } from './values';

export const PLAN_OPTIONS = ['analyze', 'verbose', 'settings', 'buffers', 'wal'] as const;
export type PlanOption = (typeof PLAN_OPTIONS)[number];

/** One acceptable form of the answer. */
export type Format =
  /** JSON in a fixed shape, which no media handler can replace. A `plain` object is sent as `application/json`. */
  | { readonly kind: 'object' | 'array'; readonly stripNulls: boolean; readonly plain?: boolean }
  | { readonly kind: 'media'; readonly type: string }
  | {
      readonly kind: 'plan';
      readonly as: 'json' | 'text';
      readonly of: Format;
      readonly options: readonly PlanOption[];
      /** Answered even where the `plans` setting is off. */
      readonly always?: boolean;
    };

export type Count = 'exact' | 'planned' | 'estimated';

/** What to send back. */
export interface Answer {
  /** In order of preference. */
  readonly formats: readonly Format[];
  /**
   * `key` is the primary key of an inserted row. `readable` is a write's rows if the caller may read them, and
   * `default` is the same unless the tenant's settings say otherwise.
   */
  readonly content: 'rows' | 'key' | 'none' | 'readable' | 'default';
  readonly count?: Count;
  /** Leaves CSV cells as they are, even those that a spreadsheet would run. */
  readonly rawCsv?: boolean;
  /** Asks for CSV as a stream. NDJSON needs no asking. */
  readonly stream?: boolean;
}

/** Rows to write, as one JSON text. */
export interface Payload {
  readonly json: Slot;
  readonly shape: 'object' | 'array';
  /** The keys to read from each row, sorted. */
  readonly columns: readonly string[];
  /** A row without one of the keys gets the column's default, not null. */
  readonly missingDefault: boolean;
  /** Every value is a string in its column's text form, so a JSON column's string holds JSON. */
  readonly textual: boolean;
  /** Each row is an array of strings and nulls in the order of these keys, which objects would repeat too often. */
  readonly cells?: readonly string[];
}

/** Stands for the rows of a body that has not been read yet. */
export function unreadPayload(values: Values): Payload {
  return { json: values.add('{}'), shape: 'object', columns: [], missingDefault: false, textual: false };
}

interface OperationBase {
  readonly schema: string;
  /** A table or a function. */
  readonly name: string;
  /** In an update, delete or put, `where` picks the rows to write and the rest shapes the answer. */
  readonly selection: Selection;
  readonly answer: Answer;
}

export interface Read extends OperationBase {
  readonly kind: 'read';
}

/** Rows to insert along with the rows that their foreign key refers to. */
export interface ChildRows extends Link {
  readonly payload: Payload;
  /** An array that has, for each row, the index of its parent. */
  readonly parents: Slot;
  readonly children: readonly ChildRows[];
}

export interface Insert extends OperationBase {
  readonly kind: 'insert';
  readonly payload: Payload;
  /** With no columns, the primary key. */
  readonly onConflict?: { readonly action: 'merge' | 'ignore'; readonly columns?: readonly string[] };
  readonly children?: readonly ChildRows[];
}

/** Inserts or updates the one row whose primary key `where` gives. */
export interface Put extends OperationBase {
  readonly kind: 'put';
  readonly payload: Payload;
  /** The payload gives the key, and the columns that it leaves out go back to their defaults. */
  readonly wholeRow?: boolean;
}

/** One object of a JSON merge patch (RFC 7386). */
export interface Patch {
  /** An array of the keys whose value is null. */
  readonly remove: Slot;
  /** A JSON object of the members that replace what is there. */
  readonly put: Slot;
  /** The members that are objects themselves. */
  readonly inner: readonly { readonly key: Slot; readonly patch: Patch }[];
}

/** A column's new value, worked out from its old one. */
export type Change =
  | { readonly kind: 'increment'; readonly column: string; readonly value: Slot }
  | { readonly kind: 'merge'; readonly column: string; readonly patch: Patch };

export interface Update extends OperationBase {
  readonly kind: 'update';
  readonly payload: Payload;
  /** The body is an array of several rows. */
  readonly manyRows: boolean;
  /** Each row of the payload updates the row with its primary key. A `partial` column is left out by some. */
  readonly byKey?: { readonly partial: readonly string[] };
  readonly changes?: readonly Change[];
}

export interface Delete extends OperationBase {
  readonly kind: 'delete';
}

export interface TextArgument {
  readonly name: string;
  readonly value: Slot;
  /** An array of every value given under this name, for a variadic parameter. */
  readonly all: Slot;
}

export type Arguments =
  | { readonly kind: 'text'; readonly given: readonly TextArgument[] }
  /** The keys of a JSON object. With `whole`, a function with one unnamed JSON parameter may take the body instead. */
  | { readonly kind: 'json'; readonly payload: Payload; readonly whole: boolean }
  /** JSON values, for the parameters in their order. */
  | { readonly kind: 'positional'; readonly values: readonly Slot[] }
  /** The whole body, for a function with one unnamed parameter of this type. */
  | { readonly kind: 'raw'; readonly type: 'text' | 'xml' | 'bytea'; readonly value: Slot };

export interface Call extends OperationBase {
  readonly kind: 'call';
  readonly arguments: Arguments;
  /** The caller forbids writes, even to a volatile function. */
  readonly readOnly: boolean;
  /** The caller bounds the affected rows, which only a set-returning function reports. */
  readonly countsRows: boolean;
}

export type Write = Insert | Put | Update | Delete;

/** What a request asks for, with names not yet checked against the catalog. Plain JSON, which is its cache key. */
export type Operation = Read | Write | Call;
