import { sql } from 'kysely';
import type { InsertPlan, WritePlan } from '../plan/plan';
import { clauses, EMPTY, fromCatalog, joined, list, member, name, qualified, slot, type Sql } from './fragments';
import { relationSql, whereSql } from './select';
import { storedRowsSql } from './write-nested';
import { inputValue, payloadSql, returnedColumns } from './write-payload';
import { assignmentsSql, updateSql } from './write-update';

/** How many rows of an upsert were there already. */
export const UPDATED_COUNT = sql`coalesce(nullif(current_setting('rowgate.updated', true), ''), '0')::int8`;

function conflictSql({ onConflict, payload }: InsertPlan): Sql | undefined {
  if (!onConflict) return undefined;
  const predicates = (onConflict.predicates ?? []).map((predicate) => sql`(${fromCatalog(predicate)})`);
  const target = clauses(
    sql`on conflict (${list(onConflict.columns.map(name))})`,
    predicates.length > 0 && sql`where ${joined(predicates, sql` and `)}`,
  );
  if (onConflict.action === 'ignore' || payload.columns.length === 0) return sql`${target} do nothing`;
  const assignments = (onConflict.replaced ?? payload.columns).map(
    (column) => sql`${name(column.name)} = ${member('excluded', column.name)}`,
  );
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

/** A write that returns only the columns that the answer reads, so that a role needs no rights on the others. */
export function writeSql(plan: WritePlan): Sql {
  const { target } = plan;
  const used = returnedColumns(plan);
  const returned = used.length === 0 ? sql`1` : list(used.map((column) => member(target.alias, column.name)));
  switch (plan.kind) {
    case 'insert':
      return plan.children ? storedRowsSql(plan) : sql`${insertSql(plan)} returning ${returned}`;
    case 'update':
      if (assignmentsSql(plan).length === 0)
        return sql`select ${returned} from ${used.length === 0 ? sql`(select) r` : relationSql(target)} where false`;
      return sql`${updateSql(plan)} returning ${returned}`;
    case 'delete':
      return clauses(sql`delete from ${relationSql(target)}`, whereSql(plan.where), sql`returning ${returned}`);
  }
}
