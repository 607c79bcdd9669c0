import type { Column } from '@rowgate/catalog';
import { sql } from 'kysely';
import type { InsertPlan, PayloadPlan, UpdatePlan, WritePlan } from '../plan/plan';
import {
  clauses,
  constant,
  EMPTY,
  fromCatalog,
  joined,
  list,
  member,
  name,
  qualified,
  slot,
  type Sql,
} from './fragments';
import { relationSql, whereSql } from './select';

const BODY = 'body';

/** How many rows of an upsert were there already. */
export const UPDATED_COUNT = sql`coalesce(nullif(current_setting('rowgate.updated', true), ''), '0')::int8`;

const holdsJson = ({ type }: Column): boolean => type.base === 'json' || type.base === 'jsonb';

function inputType(column: Column, { textual }: PayloadPlan): Sql {
  if (column.type.fromJson) return sql`json`;
  return textual && holdsJson(column) ? sql`text` : fromCatalog(column.storageType);
}

function inputValue(column: Column, payload: PayloadPlan): Sql {
  const { type, storageType, defaultSql } = column;
  let value = member(BODY, column.name);
  if (type.fromJson) value = sql`${qualified(type.fromJson)}(${value})`;
  else if (payload.textual && holdsJson(column)) value = sql`${value}::${fromCatalog(storageType)}`;
  if (!payload.missingDefault || defaultSql === null) return value;
  const fallback = sql`(${fromCatalog(defaultSql)})::${fromCatalog(storageType)}`;
  return sql`case when (item.value->${constant(column.name)}) is null then ${fallback} else ${value} end`;
}

/** The body's rows. Each value goes through its type's input function, so nothing is rounded or cut on the way. */
function payloadSql(payload: PayloadPlan): Sql {
  const json = sql`${slot(payload.json)}::json`;
  const isArray = payload.shape === 'array';
  const items = isArray ? sql`json_array_elements(${json}) as item` : sql`(select ${json} as value) as item`;
  if (payload.columns.length === 0) return items;

  const definitions = payload.columns.map((column) => sql`${name(column.name)} ${inputType(column, payload)}`);
  const record = sql`${name(BODY)}(${list(definitions)})`;
  if (payload.missingDefault) return sql`${items}, json_to_record(item.value) as ${record}`;
  return sql`${isArray ? sql`json_to_recordset` : sql`json_to_record`}(${json}) as ${record}`;
}

function conflictSql({ onConflict, payload }: InsertPlan): Sql | undefined {
  if (!onConflict) return undefined;
  const target = sql`on conflict (${list(onConflict.columns.map(name))})`;
  if (onConflict.action === 'ignore' || payload.columns.length === 0) return sql`${target} do nothing`;
  const assignments = payload.columns.map((column) => sql`${name(column.name)} = ${member('excluded', column.name)}`);
  // RETURNING cannot tell an update from an insert on views and partitioned tables, so updates count themselves.
  const tally = sql`set_config('rowgate.updated', (${UPDATED_COUNT} + 1)::text, true) is not null`;
  return sql`${target} do update set ${list(assignments)} where ${tally}`;
}

function insertSql(plan: InsertPlan): Sql {
  const { payload, key } = plan;
  const columns =
    payload.columns.length === 0 ? EMPTY : sql` (${list(payload.columns.map((column) => name(column.name)))})`;
  const keyMatches = key?.map(({ column, value }) => {
    const { fromText } = column.type;
    return sql`${inputValue(column, payload)} = ${fromText ? sql`${qualified(fromText)}(${slot(value)}::text)` : slot(value)}`;
  });
  return clauses(
    sql`insert into ${relationSql(plan.target)}${columns}`,
    sql`select ${list(payload.columns.map((column) => inputValue(column, payload)))} from ${payloadSql(payload)}`,
    keyMatches && sql`where ${joined(keyMatches, sql` and `)}`,
    conflictSql(plan),
  );
}

function updateSql({ target, payload, where }: UpdatePlan): Sql {
  const assignments = payload.columns.map((column) => sql`${name(column.name)} = ${inputValue(column, payload)}`);
  return clauses(
    sql`update ${relationSql(target)} set ${list(assignments)} from ${payloadSql(payload)}`,
    whereSql(where),
  );
}

/** A write that returns only the columns that the answer reads, so that a role needs no rights on the others. */
export function writeSql(plan: WritePlan): Sql {
  const { table, target, written } = plan;
  const used = [...table.columns.keys()].filter((column) => written.usedColumns.has(column));
  const returned = used.length === 0 ? sql`1` : list(used.map((column) => member(target.alias, column)));
  switch (plan.kind) {
    case 'insert':
      return sql`${insertSql(plan)} returning ${returned}`;
    case 'update':
      if (plan.payload.columns.length === 0)
        return sql`select ${returned} from ${used.length === 0 ? sql`(select) r` : relationSql(target)} where false`;
      return sql`${updateSql(plan)} returning ${returned}`;
    case 'delete':
      return clauses(sql`delete from ${relationSql(target)}`, whereSql(plan.where), sql`returning ${returned}`);
  }
}
