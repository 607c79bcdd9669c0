import type { JsonValue } from './json';

/**
 * The place of a value in `Query.values`. Operations hold slots and never values, so two requests that differ only
 * in their values have equal operations and share one plan.
 */
export type Slot = number;

/** PostgreSQL's text form of a value, raw bytes for `bytea`, or JSON that gets its text form when it is bound. */
export type Value = string | Buffer | JsonValue | null;

/** Collects a request's values while a front end builds its operation. */
export class Values {
  readonly list: Value[];

  /** `earlier` values keep their slots, so that an operation can be built on another. */
  constructor(earlier: readonly Value[] = []) {
    this.list = [...earlier];
  }

  add(value: Value): Slot {
    return this.list.push(value) - 1;
  }

  addArray(items: readonly (string | null)[]): Slot {
    return this.add(arrayLiteral(items));
  }
}

function quoted(item: string): string {
  return item.includes('"') || item.includes('\\') ? `"${item.replace(/["\\]/g, '\\$&')}"` : `"${item}"`;
}

export function arrayLiteral(items: readonly (string | null)[]): string {
  return `{${items.map((item) => (item === null ? 'NULL' : quoted(item))).join(',')}}`;
}
