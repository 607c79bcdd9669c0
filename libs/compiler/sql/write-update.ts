import { sql } from 'kysely';
import { PATCH_ROOT } from '../merge-patch';
import type { UpdatePlan } from '../plan/plan';
import { clauses, constant, fromCatalog, joined, list, member, name, slot, type Sql } from './fragments';
import { predicateSql } from './predicate';
import { relationSql, render } from './select';
import { inputValue, isLeftOut, payloadSql } from './write-payload';

/** Applies the list that `mergeSteps` makes, a step a turn, so that any depth needs no function in the database. */
function mergedSql(document: Sql, steps: Sql): Sql {
  const root = constant(PATCH_ROOT);
  const object = sql`case jsonb_typeof(m.doc #> s.path) when 'object' then m.doc #> s.path else '{}' end`;
  return clauses(
    sql`(with recursive m(n, doc) as (select 0, jsonb_build_object(${root}, ${document}::jsonb) union all`,
    sql`select m.n + 1, jsonb_set(m.doc, s.path, (${object} - s.remove) || s.put)`,
    sql`from m, jsonb_to_record(${steps} -> m.n) as s(path text[], remove text[], put jsonb)`,
    sql`where m.n < jsonb_array_length(${steps}))`,
    sql`select m.doc -> ${root} from m where m.n = jsonb_array_length(${steps}))`,
  );
}

/** Reads the old value from the row being updated, which PostgreSQL reads again if it had to wait for it. */
function changedSql(old: Sql, { kind, column, value }: UpdatePlan['changes'][number]): Sql {
  const type = fromCatalog(column.storageType);
  if (kind === 'increment') return sql`coalesce(${old}, 0::${type}) + ${slot(value)}::${type}`;
  return sql`${mergedSql(old, sql`${slot(value, { kind: 'merge-patch' })}::jsonb`)}::${type}`;
}

export function assignmentsSql({ target, payload, key, partial, changes }: UpdatePlan): Sql[] {
  const given = payload.columns
    .filter((column) => !key.includes(column))
    .map((column) => {
      const value = inputValue(column, payload);
      if (!partial.includes(column.name)) return sql`${name(column.name)} = ${value}`;
      const old = member(target.alias, column.name);
      return sql`${name(column.name)} = case when ${isLeftOut(column)} then ${old} else ${value} end`;
    });
  const changed = changes.map(
    (change) => sql`${name(change.column.name)} = ${changedSql(member(target.alias, change.column.name), change)}`,
  );
  return [...given, ...changed];
}

export function updateSql(plan: UpdatePlan): Sql {
  const { target, payload, key, partial, where } = plan;
  const conditions = [
    ...key.map((column) => sql`${member(target.alias, column.name)} = ${inputValue(column, payload)}`),
    ...where.map((predicate) => predicateSql(render, predicate)),
  ];
  return clauses(
    sql`update ${relationSql(target)} set ${list(assignmentsSql(plan))}`,
    payload.columns.length > 0 && sql`from ${payloadSql(payload, partial.length > 0)}`,
    conditions.length > 0 && sql`where ${joined(conditions, sql` and `)}`,
  );
}
