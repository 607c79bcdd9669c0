import type { DetailedSchema } from '../visible-model';
import { fields, literal, type Member } from './syntax';
import { isView } from './table-types';
import type { ValueTypes } from './value-type';

/** Fields that a narrower relation has as columns. postgrest-js compares rows by shape, and would drop those from `*`. */
export function lookAlikeFields({ tables, computedFields }: DetailedSchema): string[] {
  return tables.flatMap((table) => {
    const own = computedFields.get(table.name) ?? [];
    if (own.length === 0) return [];
    const names = new Set([...table.columns, ...own].map(({ name }) => name));
    const alike = tables.filter(({ columns }) => columns.every(({ name }) => names.has(name)));
    const shown = new Set(alike.flatMap(({ columns }) => columns.map(({ name }) => name)));
    return own.map(({ name }) => name).filter((name) => shown.has(name));
  });
}

/**
 * postgrest-js leaves a field of `Row` out of `*` when every function of its name takes that `Row` as `""`. So the
 * tables that share a field's name share one entry in `Functions`, which takes all their rows at once.
 */
export function computedFieldFunctions(
  values: ValueTypes,
  schema: DetailedSchema,
  key: string,
  taken: ReadonlySet<string>,
): Member[] {
  const byName = new Map<string, { rows: string[]; results: Set<string> }>();
  for (const table of schema.tables) {
    const row = `Database[${literal(key)}][${literal(isView(table) ? 'Views' : 'Tables')}][${literal(table.name)}]["Row"]`;
    for (const { name, type } of schema.computedFields.get(table.name) ?? []) {
      if (taken.has(name)) continue;
      const found = byName.get(name) ?? { rows: [], results: new Set() };
      found.rows.push(row);
      found.results.add(values.output(type));
      byName.set(name, found);
    }
  }
  return [...byName].map(([name, { rows, results }]) => ({
    name,
    type: fields({ Args: fields({ '': rows.join(' & ') }), Returns: [...results].join(' | ') }),
  }));
}
