import type { Slot } from '@rowgate/ast';
import type { QualifiedName } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import { createQueryId, PostgresQueryCompiler, type RawBuilder, sql } from 'kysely';
import type { ValueForm } from '../plan/value-form';

// The only file where text becomes SQL. Everything else composes these fragments in `sql` templates.

export type Sql = RawBuilder<unknown>;

/** Text that belongs to a request's shape, such as a JSON key. It is bound all the same. */
export interface Constant {
  readonly value: string;
  readonly type: 'text' | 'int4' | 'regconfig';
}

/** A value from a JSON document, and how to write it. */
export interface FormedSlot {
  readonly slot: Slot;
  readonly form: ValueForm;
}

export type Binding = Slot | FormedSlot | Constant;

export interface Statement {
  readonly text: string;
  readonly bindings: readonly Binding[];
}

const MAX_NAME_BYTES = 63;

/** PostgreSQL would shorten a longer name silently, and the answer would have another key than was asked for. */
export function name(text: string): Sql {
  if (text === '' || text.includes('\0') || Buffer.byteLength(text) > MAX_NAME_BYTES) {
    const problem = `"${text.slice(0, 80)}" cannot name a column: a name has 1 to ${MAX_NAME_BYTES} bytes, none of them zero`;
    throw errors.invalidParameter(problem, 'Give it an alias that does.');
  }
  return sql.id(text);
}

export const qualified = (object: QualifiedName): Sql => sql.id(object.schema, object.name);
export const member = (alias: string, column: string): Sql => sql`${name(alias)}.${name(column)}`;

export const slot = (value: Slot, form?: ValueForm): Sql => sql.val<Binding>(form ? { slot: value, form } : value);
export const constant = (value: string, type: Constant['type'] = 'text'): Sql =>
  sql`${sql.val<Constant>({ value, type })}::${sql.raw(type)}`;

/** A number from settings or from the plan itself. */
export const integer = (value: number): Sql => sql.lit(Math.trunc(value));

/** A type or a default expression, as PostgreSQL itself printed it for the catalog. */
export const fromCatalog = (text: string): Sql => sql.raw(text);

export const EMPTY: Sql = sql``;
export const list = (items: readonly Sql[]): Sql => sql.join(items);
export const joined = (items: readonly Sql[], separator: Sql): Sql => sql.join(items, separator);

/** Joins the clauses that are present. */
export const clauses = (...parts: (Sql | false | undefined)[]): Sql =>
  sql.join(
    parts.filter((part) => !!part),
    sql` `,
  );

/** `keyword a, b`, or nothing for no items. */
export const listClause = (keyword: Sql, items: readonly Sql[]): Sql | false =>
  items.length > 0 && sql`${keyword} ${list(items)}`;

/**
 * Equal constants share a placeholder, because PostgreSQL matches `ORDER BY` to `GROUP BY` by comparing expressions.
 * So do a slot's uses, so that a large body is sent once.
 */
class SharingCompiler extends PostgresQueryCompiler {
  private readonly placeholders = new Map<string, string>();

  protected override appendValue(binding: unknown): void {
    const key = JSON.stringify(binding);
    let placeholder = this.placeholders.get(key);
    if (placeholder === undefined) {
      this.addParameter(binding);
      placeholder = this.getCurrentParameterPlaceholder();
      this.placeholders.set(key, placeholder);
    }
    this.append(placeholder);
  }
}

export function toStatement(fragment: Sql): Statement {
  const compiled = new SharingCompiler().compileQuery(fragment.toOperationNode(), createQueryId());
  return { text: compiled.sql, bindings: compiled.parameters as Binding[] };
}
