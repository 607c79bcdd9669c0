import { sql } from 'kysely';
import type { Join, Output, Predicate, SelectPlan, Sort } from '../plan/plan';
import type { Relation } from '../plan/relation';
import { ACTION_ROWS, castSql, expressionSql, positional, rowSql } from './expression';
import { clauses, integer, joined, list, listClause, member, name, qualified, slot, type Sql } from './fragments';
import { AGGREGATE_SQL } from './operators';
import { predicateSql, type Renderer } from './predicate';

/** Turned on, for the transaction, by the first row that `maxRows` leaves out. */
export const TRUNCATED_SETTING = sql`'rowgate.truncated'`;

export const render: Renderer = {
  expression: (expression) =>
    expressionSql(expression, (select) => sql`(select coalesce(json_agg(r.*), '[]') from (${selectSql(select)}) r)`),
  exists: (select) => sql`exists (${clauses(matchingRowsSql(select), ...rangeSql(select))})`,
};

export function whereSql(predicates: readonly Predicate[]): Sql | false {
  const conditions = predicates.map((predicate) => predicateSql(render, predicate));
  return conditions.length > 0 && sql`where ${joined(conditions, sql` and `)}`;
}

export function relationSql({ alias, source }: Relation): Sql {
  if (source.kind === 'action') return sql`${ACTION_ROWS} as ${name(alias)}`;
  if (source.kind === 'table') return sql`${qualified(source.table)} as ${name(alias)}`;
  return sql`${qualified(source.routine)}(${rowSql(source.parent)}) as ${name(alias)}`;
}

/** With a junction the relations are cross-joined, so that lateral joins further right see them all. */
const fromSql = ({ from }: SelectPlan): Sql => sql`from ${joined(from.map(relationSql), sql` cross join `)}`;

export const positionalNames = ({ outputs }: SelectPlan): string[] => outputs.map((_, index) => positional(index));

function joinSql({ alias, select, shape, required }: Join): Sql {
  const names = shape === 'object' ? undefined : positionalNames(select);
  let rows = selectSql(select, names);
  if (shape === 'arrays') {
    const arrays = (names ?? []).map(
      (column) => sql`coalesce(json_agg(${member('r', column)}), '[]') as ${name(column)}`,
    );
    rows = sql`select ${list(arrays)} from (${rows}) r`;
  }
  return sql`${required ? sql`join` : sql`left join`} lateral (${rows}) as ${name(alias)} on true`;
}

const isGrouped = ({ outputs, group }: SelectPlan): boolean => !!group || outputs.some((output) => output.aggregate);

function outputSql({ value, aggregate, json }: Output, grouped: boolean): Sql {
  const plain = render.expression(value);
  if (!aggregate) return grouped && json ? sql`${plain}::jsonb` : plain;
  const computed = sql`${AGGREGATE_SQL[aggregate.name]}(${plain})`;
  return aggregate.cast ? castSql(computed, aggregate.cast) : computed;
}

function sortSql({ value, descending, nulls }: Sort): Sql {
  return clauses(
    render.expression(value),
    descending && sql`desc`,
    nulls && (nulls === 'first' ? sql`nulls first` : sql`nulls last`),
  );
}

function rangeSql({ limit, offset }: SelectPlan): (Sql | false)[] {
  return [limit !== undefined && sql`limit ${slot(limit)}`, offset !== undefined && sql`offset ${slot(offset)}`];
}

function unorderedSql(select: SelectPlan, names: readonly string[]): Sql {
  const grouped = isGrouped(select);
  const outputs = select.outputs.map(
    (output, index) => sql`${outputSql(output, grouped)} as ${name(names[index] ?? '')}`,
  );
  const groups = grouped
    ? select.outputs.flatMap((output, index) => (output.aggregate ? [] : [integer(index + 1)]))
    : [];
  return clauses(
    sql`select ${list(outputs)}`,
    fromSql(select),
    ...select.joins.map(joinSql),
    whereSql(select.where),
    listClause(sql`group by`, [...groups, ...(select.group ?? []).map((value) => render.expression(value))]),
  );
}

/** The rows of a select. Its columns have the outputs' names, unless others are given. */
export function selectSql(
  select: SelectPlan,
  names: readonly string[] = select.outputs.map((output) => output.name),
): Sql {
  const { cap } = select;
  const innerNames = cap === undefined ? names : positionalNames(select);
  const rows = clauses(
    unorderedSql(select, innerNames),
    listClause(sql`order by`, select.order.map(sortSql)),
    ...rangeSql(select),
  );
  if (cap === undefined) return rows;

  // One row more than the cap is fetched. It is dropped, and leaves word that it was there.
  const outputs = innerNames.map((column, index) => sql`${member('r', column)} as ${name(names[index] ?? '')}`);
  return clauses(
    sql`select ${list(outputs)}`,
    sql`from (select r.*, row_number() over () as n from (${rows} limit ${integer(cap + 1)}) r) r`,
    sql`where r.n <= ${integer(cap)} or set_config(${TRUNCATED_SETTING}, 'on', true) is null`,
  );
}

/** A row for each that passes the filters and inner embeds, with no columns and no range. */
function matchingRowsSql(select: SelectPlan): Sql {
  const required = select.joins
    .filter((join) => join.required)
    .map((join): Predicate => ({ kind: 'exists', select: join.select }));
  return clauses(sql`select`, fromSql(select), whereSql([...select.where, ...required]));
}

/** The rows that a count covers: all that the select would give with no range. */
export function countedRowsSql(select: SelectPlan): Sql {
  return isGrouped(select) ? unorderedSql(select, positionalNames(select)) : matchingRowsSql(select);
}
