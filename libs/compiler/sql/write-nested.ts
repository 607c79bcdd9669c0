import type { Column } from '@rowgate/catalog';
import { sql } from 'kysely';
import type { ChildInsertPlan, InsertPlan } from '../plan/plan';
import { clauses, constant, fromCatalog, integer, list, member, name, slot, type Sql } from './fragments';
import { rowCheckSql } from './row-check';
import { relationSql } from './select';
import { inputValue, payloadSql, returnedColumns } from './write-payload';

// Each level of a nested insert is a statement of its own, because a statement cannot see the rows that it writes:
// neither a child's policy nor the answer's embeds would find them. A level leaves its rows, as arrays of texts in
// the order of its payload, in a setting that ends with the transaction.

type Filled = readonly [column: Column, value: Sql];

const settingOf = ({ target }: InsertPlan): Sql => constant(`rowgate.rows_${target.alias}`);

const storedValue = (row: Sql, index: number, { storageType }: Column): Sql =>
  sql`(${row} ->> ${integer(index)})::${fromCatalog(storageType)}`;

function inheritedValues(parent: InsertPlan, { parents, inherited }: ChildInsertPlan): Filled[] {
  const stored = returnedColumns(parent).map((column) => column.name);
  const row = sql`(select current_setting(${settingOf(parent)})::jsonb) -> (${slot(parents)}::int4[])[item.ordinality]`;
  return inherited.map(({ column, from }) => [column, storedValue(row, stored.indexOf(from), column)]);
}

function levelsSql(plan: InsertPlan, inherited: readonly Filled[]): Sql[] {
  const { target, payload, children = [] } = plan;
  const filled = [...inherited, ...payload.columns.map((column): Filled => [column, inputValue(column, payload)])];
  const texts = returnedColumns(plan).map((column) => sql`${member(target.alias, column.name)}::text`);
  const check = rowCheckSql(plan.check);
  const insert = clauses(
    sql`insert into ${relationSql(target)}`,
    filled.length > 0 && sql`(${list(filled.map(([column]) => name(column.name)))})`,
    sql`select ${list(filled.map(([, value]) => value))} from ${payloadSql(payload, true)}`,
    sql`returning array[${list(texts)}]::text[] as texts`,
    check && sql`, ${check}`,
  );
  const given = payload.shape === 'array' ? sql`json_array_length(${slot(payload.json, payload.form)}::json)` : sql`1`;
  const stored = sql`set_config(${settingOf(plan)}, coalesce(json_agg(r.texts), '[]')::text, true) is null`;
  const pairable = children.length === 0 ? sql`true` : sql`count(*) = ${given}`;
  return [
    sql`with r as (${insert}) select ${pairable}, ${stored} from r`,
    ...children.flatMap((child) => levelsSql(child, inheritedValues(plan, child))),
  ];
}

/** The statements that write a nested insert's rows, parents first. */
export const nestedInsertSql = (plan: InsertPlan): Sql[] => levelsSql(plan, []);

/** The rows that the first level wrote, for the answer to read. */
export function storedRowsSql(plan: InsertPlan): Sql {
  const columns = returnedColumns(plan).map(
    (column, index) => sql`${storedValue(sql`r.value`, index, column)} as ${name(column.name)}`,
  );
  return sql`select ${list(columns)} from jsonb_array_elements(current_setting(${settingOf(plan)})::jsonb) r`;
}
