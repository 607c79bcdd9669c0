import type { Slot } from '@rowgate/ast';
import type { Column } from '@rowgate/catalog';
import { sql } from 'kysely';
import type { PayloadPlan, WritePlan } from '../plan/plan';
import { constant, fromCatalog, integer, list, member, name, qualified, slot, type Sql } from './fragments';

const BODY = 'body';

/** The columns that are read from a write's rows, in the table's order. */
export const returnedColumns = ({ table, written }: WritePlan): Column[] =>
  [...table.columns.values()].filter((column) => written.usedColumns.has(column.name));

/** Whether a row's object lacks the column's key, which differs from holding null. */
export const isLeftOut = (column: Column): Sql => sql`(item.value->${constant(column.name)}) is null`;

const holdsJson = ({ type }: Column): boolean => type.base === 'json' || type.base === 'jsonb';

function inputType(column: Column, { textual }: PayloadPlan): Sql {
  if (column.type.fromJson) return sql`json`;
  return textual && holdsJson(column) ? sql`text` : fromCatalog(column.storageType);
}

/** Reads a value as a body's is read, since a cast would cut a long one short. */
export function asInput({ storageType }: Column, value: Sql): Sql {
  return sql`(select p.v from json_to_record(json_build_object('v', ${value})) as p(v ${fromCatalog(storageType)}))`;
}

export const presetValue = (column: Column, value: Slot): Sql =>
  asInput(column, sql`${slot(value, { kind: 'json' })}::json`);

/** Whether a cast to the column's type would cut a long value short. */
export const castCuts = ({ type }: Column): boolean => /^_?(varchar|bpchar|varbit|bit)$/.test(type.base);

/** The same relation as objects would give. A length is left to the assignment, which refuses what does not fit. */
function cellsSql(json: Sql, given: readonly Column[], cells: readonly string[], payload: PayloadPlan): Sql {
  const values = given.map((column) => {
    const position = cells.indexOf(column.name);
    const cell = position < 0 ? sql`null::text` : sql`item.cells ->> ${integer(position)}`;
    if (column.type.fromJson || (holdsJson(column) && !payload.textual)) {
      return sql`to_json(${cell})::${inputType(column, payload)} as ${name(column.name)}`;
    }
    const type = castCuts(column)
      ? qualified({ schema: 'pg_catalog', name: column.type.base })
      : inputType(column, payload);
    return sql`(${cell})::${type} as ${name(column.name)}`;
  });
  // Without the offset, a row would become jsonb anew for each of its cells.
  const rows = sql`(select value::jsonb as cells from json_array_elements(${json}) offset 0) as item`;
  return sql`${rows}, lateral (select ${list(values)}) as ${name(BODY)}`;
}

export function inputValue(column: Column, payload: PayloadPlan): Sql {
  const preset = payload.presets.get(column);
  if (preset !== undefined) return presetValue(column, preset);
  const { type, storageType, defaultSql } = column;
  let value = member(BODY, column.name);
  if (type.fromJson) value = sql`${qualified(type.fromJson)}(${value})`;
  else if (payload.textual && holdsJson(column)) value = sql`${value}::${fromCatalog(storageType)}`;
  if (!payload.missingDefault || defaultSql === null) return value;
  const fallback = sql`(${fromCatalog(defaultSql)})::${fromCatalog(storageType)}`;
  if (payload.cells) return payload.cells.includes(column.name) ? value : fallback;
  return sql`case when ${isLeftOut(column)} then ${fallback} else ${value} end`;
}

/**
 * The body's rows. Each value goes through its type's input function, so nothing is rounded or cut on the way.
 * `withItems` offers each row's object and place too, as `item`.
 */
export function payloadSql(payload: PayloadPlan, withItems = false): Sql {
  const json = sql`${slot(payload.json, payload.form)}::json`;
  const isArray = payload.shape === 'array';
  const items = isArray
    ? sql`json_array_elements(${json}) with ordinality as item`
    : sql`(select ${json} as value) as item`;
  const given = payload.columns.filter((column) => !payload.presets.has(column));
  if (given.length === 0) return items;
  if (payload.cells) return cellsSql(json, given, payload.cells, payload);

  const definitions = given.map((column) => sql`${name(column.name)} ${inputType(column, payload)}`);
  const record = sql`${name(BODY)}(${list(definitions)})`;
  if (withItems || payload.missingDefault) return sql`${items}, json_to_record(item.value) as ${record}`;
  return sql`${isArray ? sql`json_to_recordset` : sql`json_to_record`}(${json}) as ${record}`;
}
