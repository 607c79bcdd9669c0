import type { Patch } from '@rowgate/ast';
import { sql } from 'kysely';
import type { UpdatePlan } from '../plan/plan';
import { clauses, fromCatalog, joined, list, member, name, slot, type Sql } from './fragments';
import { predicateSql } from './predicate';
import { relationSql, render } from './select';
import { inputValue, isLeftOut, payloadSql } from './write-payload';

/**
 * A plain expression that follows the patch's own nesting. A recursive query would be shorter, but PostgreSQL does
 * not run it again for a row that changed while the update waited, and that change would be lost.
 */
function mergedSql(document: Sql, { remove, put, inner }: Patch): Sql {
  const object = sql`case jsonb_typeof(${document}) when 'object' then ${document} else '{}' end`;
  const members = inner.map(({ key, patch }) => {
    const text = sql`${slot(key)}::text`;
    return sql`jsonb_build_object(${text}, ${mergedSql(sql`${document} -> ${text}`, patch)})`;
  });
  return joined([sql`(${object} - ${slot(remove)}::text[])`, sql`${slot(put)}::jsonb`, ...members], sql` || `);
}

/** Reads the old value from the row being updated, which PostgreSQL reads again if it had to wait for it. */
function changedSql(old: Sql, { column, change }: UpdatePlan['changes'][number]): Sql {
  const type = fromCatalog(column.storageType);
  if (change.kind === 'increment') return sql`coalesce(${old}, 0::${type}) + ${slot(change.value)}::${type}`;
  return sql`(${mergedSql(sql`${old}::jsonb`, change.patch)})::${type}`;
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
