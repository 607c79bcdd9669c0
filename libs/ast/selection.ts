import type { Aggregate, Condition, Field, Link } from './condition';
import type { Cursor } from './cursor';
import type { Slot } from './values';

export interface AllColumns {
  readonly kind: 'all';
}

export interface FieldItem {
  readonly kind: 'field';
  readonly field: Field;
  readonly alias?: string;
  readonly cast?: string;
}

export interface AggregateItem {
  readonly kind: 'aggregate';
  readonly aggregate: Aggregate;
  /** Absent in `count()`. */
  readonly field?: Field;
  readonly alias?: string;
  readonly inputCast?: string;
  readonly cast?: string;
}

export interface Embed extends Link {
  readonly kind: 'embed';
  readonly alias?: string;
  /** Parents without a matching row are left out. */
  readonly inner: boolean;
  /** The embed's columns join the parent's, with no object around them. */
  readonly spread: boolean;
  readonly selection: Selection;
}

export type SelectItem = AllColumns | FieldItem | AggregateItem | Embed;

export interface OrderTerm {
  /** The to-one embed that has the field. */
  readonly embed?: string;
  readonly field: Field;
  readonly descending: boolean;
  readonly nulls?: 'first' | 'last';
}

/** Which rows and columns to take from a table, an embed, a function's result or the rows of a write. */
export interface Selection {
  readonly items: readonly SelectItem[];
  /** All must hold. */
  readonly where: readonly Condition[];
  /** Groups the rows by these, and by every item that is no aggregate. */
  readonly group?: readonly Field[];
  readonly order: readonly OrderTerm[];
  readonly limit?: Slot;
  readonly offset?: Slot;
  /** No two rows alike, or the order's first row for each value of these fields. */
  readonly distinct?: true | readonly Field[];
  /** All must hold of a group. */
  readonly having?: readonly Condition[];
  readonly cursor?: Cursor;
}

export const EVERYTHING: Selection = { items: [{ kind: 'all' }], where: [], order: [] };

/** The name by which filters, orders and the answer know an embed. */
export function embedName(embed: Embed): string {
  return embed.alias ?? embed.target;
}
