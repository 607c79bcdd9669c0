import type { Slot } from '@rowgate/ast';
import type { Column } from '@rowgate/catalog';
import { sql } from 'kysely';
import type { PayloadPlan, WritePlan } from '../plan/plan';
import { constant, fromCatalog, list, member, name, qualified, slot, type Sql } from './fragments';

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

/** Read as a body's value is, since a cast would cut a long one short. */
export function presetValue({ storageType }: Column, value: Slot): Sql {
  const object = sql`json_build_object('v', ${slot(value, { kind: 'json' })}::json)`;
  return sql`(select p.v from json_to_record(${object}) as p(v ${fromCatalog(storageType)}))`;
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

  const definitions = given.map((column) => sql`${name(column.name)} ${inputType(column, payload)}`);
  const record = sql`${name(BODY)}(${list(definitions)})`;
  if (withItems || payload.missingDefault) return sql`${items}, json_to_record(item.value) as ${record}`;
  return sql`${isArray ? sql`json_to_recordset` : sql`json_to_record`}(${json}) as ${record}`;
}
