import type { Slot } from './values';

export interface JsonStep {
  /** An object key, or an array index. */
  readonly key: string | number;
  /** `->>` rather than `->`. */
  readonly asText: boolean;
}

export const METRICS = ['cosine', 'l2', 'inner_product'] as const;
export type Metric = (typeof METRICS)[number];

/** How far something is from a bound value. Under every metric, smaller is nearer. */
export interface Distance {
  readonly metric: Metric;
  readonly to: Slot;
  /** An order by it must not use an approximate index. */
  readonly exact: boolean;
}

/** A distance that an operator plugin defines. */
export interface PluginDistance {
  readonly plugin: string;
  readonly to: Slot;
}

export const AGGREGATES = ['sum', 'avg', 'min', 'max', 'count'] as const;
export type Aggregate = (typeof AGGREGATES)[number];

export interface AggregateCall {
  readonly name: Aggregate;
  readonly inputCast?: string;
  /** `count()`, which reads no field. */
  readonly ofRows?: boolean;
}

/** A column or computed field, and a path into it. */
export interface Field {
  readonly name: string;
  readonly path: readonly JsonStep[];
  /** In a URL's filter: the start of `name`, such as `title` in `title[0]`. It counts if no column has the whole. */
  readonly stem?: string;
  /** Stands for this distance of the value, wherever a field can: selected, filtered or sorted by. */
  readonly distance?: Distance | PluginDistance;
  /** Stands for this aggregate of the value, in `having` and in an order. */
  readonly aggregate?: AggregateCall;
}

/** Operators that also take `any` or `all` and an array. */
export const QUANTIFIABLE_OPERATORS = ['eq', 'gt', 'gte', 'lt', 'lte', 'like', 'ilike', 'match', 'imatch'] as const;

export const OPERATORS = [
  ...QUANTIFIABLE_OPERATORS,
  ...(['neq', 'isdistinct', 'cs', 'cd', 'ov', 'sl', 'sr', 'nxr', 'nxl', 'adj'] as const),
] as const;

export type Operator = (typeof OPERATORS)[number];
export type Quantifier = 'any' | 'all';
export type SearchSyntax = 'tsquery' | 'plain' | 'phrase' | 'websearch';
export type Truth = 'null' | 'true' | 'false' | 'unknown';

export interface Comparison {
  readonly kind: 'compare';
  readonly field: Field;
  readonly operator: Operator;
  /** With a quantifier the value is an array. `in` is `eq` with `any`. */
  readonly quantifier?: Quantifier;
  readonly value: Slot;
  /** The value is a `JsonValue`, to be written as the field's type needs. */
  readonly fromJson?: boolean;
}

/** `is null` on the name of an embed asks whether it has no row. */
export interface TruthTest {
  readonly kind: 'is';
  readonly field: Field;
  readonly truth: Truth;
}

export interface TextSearch {
  readonly kind: 'search';
  readonly field: Field;
  /** Searched with `field` as one text, so that each word may be in any of them. */
  readonly others?: readonly Field[];
  readonly syntax: SearchSyntax;
  readonly language?: string;
  readonly value: Slot;
}

/** An operator that a plugin defines. */
export interface PluginTest {
  readonly kind: 'plugin';
  readonly field: Field;
  readonly operator: string;
  /** One for each operand of the definition, in its order. */
  readonly operands: readonly Slot[];
}

/** A way from one table to another. */
export interface Link {
  /** A table, a foreign key or its column, or a computed relationship. */
  readonly target: string;
  /** Picks one of several relationships. */
  readonly hint?: string;
}

/** Some related row meets every condition. */
export interface Related extends Link {
  readonly kind: 'related';
  readonly where: readonly Condition[];
}

export type Condition =
  | Comparison
  | TruthTest
  | TextSearch
  | PluginTest
  | Related
  | { readonly kind: 'not'; readonly condition: Condition }
  | { readonly kind: 'and' | 'or'; readonly conditions: readonly Condition[] };
