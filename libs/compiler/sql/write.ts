import { sql } from 'kysely';
import type { InsertPlan, WritePlan } from '../plan/plan';
import { clauses, EMPTY, fromCatalog, joined, list, member, name, qualified, slot, type Sql } from './fragments';
import { rowCheckSql } from './row-check';
import { relationSql, whereSql } from './select';
import { storedRowsSql } from './write-nested';
import { inputValue, payloadSql, presetValue, returnedColumns } from './write-payload';
import { assignmentsSql, updateSql } from './write-update';

/** How many rows of an upsert were there already. */
export const UPDATED_COUNT = sql`coalesce(nullif(current_setting('rowgate.updated', true), ''), '0')::int8`;

export const NO_ROWS = sql`select 1 where false`;

function conflictSql({ onConflict, target: { alias } }: InsertPlan): Sql | undefined {
  if (!onConflict) return undefined;
  const { kept } = onConflict;
  const predicates = (onConflict.predicates ?? []).map((predicate) => sql`(${fromCatalog(predicate)})`);
  const target = clauses(
    sql`on conflict (${list(onConflict.columns.map(name))})`,
    predicates.length > 0 && sql`where ${joined(predicates, sql` and `)}`,
  );
  const assignments = [
    ...(onConflict.replaced ?? []).map((column) => sql`${name(column.name)} = ${member('excluded', column.name)}`),
    ...(kept ? [sql`${name(kept.name)} = ${member(alias, kept.name)}`] : []),
    ...[...(onConflict.presets ?? [])].map(
      ([column, value]) => sql`${name(column.name)} = ${presetValue(column, value)}`,
    ),
  ];
  if (assignments.length === 0) return sql`${target} do nothing`;
  // RETURNING cannot tell an update from an insert on views and partitioned tables, so updates count themselves.
  const tally = sql`set_config('rowgate.updated', (${UPDATED_COUNT} + 1)::text, true) is not null`;
  const check = rowCheckSql(onConflict.check);
  return clauses(sql`${target} do update set ${list(assignments)} where ${tally}`, check && sql`and ${check}`);
}

function insertSql(plan: InsertPlan): Sql {
  const { payload, key } = plan;
  const columns =
    payload.columns.length === 0 ? EMPTY : sql` (${list(payload.columns.map((column) => name(column.name)))})`;
  const keyMatches = key?.map(({ column, value, form }) => {
    const { fromText } = column.type;
    return sql`${inputValue(column, payload)} = ${fromText ? sql`${qualified(fromText)}(${slot(value)}::text)` : slot(value, form)}`;
  });
  return clauses(
    sql`insert into ${relationSql(plan.target)}${columns}`,
    sql`select ${list(payload.columns.map((column) => inputValue(column, payload)))} from ${payloadSql(payload)}`,
    keyMatches && sql`where ${joined(keyMatches, sql` and `)}`,
    conflictSql(plan),
  );
}

/** The check rides on the first column, because one more column would change the type of the rows. */
function returnedSql(plan: WritePlan): Sql {
  const check = rowCheckSql(plan.check);
  const columns = returnedColumns(plan).map((column, index) => {
    const value = member(plan.target.alias, column.name);
    return check && index === 0
      ? sql`case when ${check} then ${value} else ${value} end as ${name(column.name)}`
      : value;
  });
  return columns.length === 0 ? (check ?? sql`1`) : list(columns);
}

/** The write with no `returning`. */
export function bareWriteSql(plan: WritePlan): Sql {
  if (plan.kind === 'delete') return clauses(sql`delete from ${relationSql(plan.target)}`, whereSql(plan.where));
  return plan.kind === 'insert' ? insertSql(plan) : updateSql(plan);
}

/** A write that returns only the columns that the answer reads, so that a role needs no rights on the others. */
export function writeSql(plan: WritePlan): Sql {
  if (plan.kind === 'insert' && plan.children) return storedRowsSql(plan);
  const returned = returnedSql(plan);
  if (plan.kind !== 'update' || assignmentsSql(plan).length > 0)
    return sql`${bareWriteSql(plan)} returning ${returned}`;
  return returnedColumns(plan).length === 0
    ? NO_ROWS
    : sql`select ${returned} from ${relationSql(plan.target)} where false`;
}
