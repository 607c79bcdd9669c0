import { sql } from 'kysely';
import type { DistinctOn, Join, Output, Predicate, SelectPlan, Sort } from '../plan/plan';
import type { Relation } from '../plan/relation';
import { ACTION_ROWS, aggregateSql, expressionSql, positional, rowSql } from './expression';
import { clauses, integer, joined, list, listClause, member, name, qualified, slot, type Sql } from './fragments';
import { predicateSql, type Renderer } from './predicate';

/** Turned on, for the transaction, by the first row that `maxRows` leaves out. */
export const TRUNCATED_SETTING = sql`'rowgate.truncated'`;

/** `having` or `distinct` leaves fewer rows than the filters do. */
const isReduced = ({ grouped, distinctOn }: SelectPlan): boolean => grouped === true || distinctOn !== undefined;

const NOTE_TRUNCATION = sql`set_config(${TRUNCATED_SETTING}, 'on', true)`;

/** An embed runs once for each parent, so its cap is a slice of its array, which costs less than numbering its rows. */
function embeddedArraySql(select: SelectPlan): Sql {
  const { cap } = select;
  if (cap === undefined) return sql`(select coalesce(json_agg(r.*), '[]') from (${selectSql(select)}) r)`;
  const rows = sql`select r.*::record from (${selectSql({ ...select, cap: undefined })}) r limit ${integer(cap + 1)}`;
  return sql`(${clauses(
    sql`select case when cardinality(a.rows) <= ${integer(cap)} then to_json(a.rows)`,
    sql`when ${NOTE_TRUNCATION} is not null then to_json(a.rows[1:${integer(cap)}]) end`,
    sql`from (select array(${rows}) as rows offset 0) a`,
  )})`;
}

export const render: Renderer = {
  expression: (expression) => expressionSql(expression, embeddedArraySql),
  exists: (select) =>
    sql`exists (${clauses(isReduced(select) ? countedRowsSql(select) : matchingRowsSql(select), ...rangeSql(select))})`,
};

export function whereSql(predicates: readonly Predicate[], keyword: Sql = sql`where`): Sql | false {
  const conditions = predicates.map((predicate) => predicateSql(render, predicate));
  return conditions.length > 0 && sql`${keyword} ${joined(conditions, sql` and `)}`;
}

export function relationSql({ alias, source }: Relation): Sql {
  if (source.kind === 'action') return sql`${ACTION_ROWS} as ${name(alias)}`;
  if (source.kind === 'table') return sql`${qualified(source.table)} as ${name(alias)}`;
  return sql`${qualified(source.routine)}(${rowSql(source.parent)}) as ${name(alias)}`;
}

/** With a junction the relations are cross-joined, so that lateral joins further right see them all. */
const fromSql = ({ from }: SelectPlan): Sql => sql`from ${joined(from.map(relationSql), sql` cross join `)}`;

export const positionalNames = ({ outputs }: SelectPlan): string[] => outputs.map((_, index) => positional(index));

/** Planning takes time as the square of the joins that it flattens, so later ones are fenced off with `offset 0`. */
const FLATTENED_JOINS = 12;

export function joinSql({ alias, select, shape, required }: Join, position: number): Sql {
  const names = shape === 'object' ? undefined : positionalNames(select);
  let rows = selectSql(select, names);
  if (shape === 'arrays') {
    const arrays = (names ?? []).map(
      (column) => sql`coalesce(json_agg(${member('r', column)}), '[]') as ${name(column)}`,
    );
    rows = sql`select ${list(arrays)} from (${rows}) r`;
  }
  if (position >= FLATTENED_JOINS) rows = sql`select * from (${rows}) r offset 0`;
  return sql`${required ? sql`join` : sql`left join`} lateral (${rows}) as ${name(alias)} on true`;
}

const isGrouped = ({ outputs, group, grouped }: SelectPlan): boolean =>
  !!group || !!grouped || outputs.some((output) => output.aggregate);

function outputSql({ value, aggregate, json }: Output, grouped: boolean): Sql {
  const plain = render.expression(value);
  if (!aggregate) return grouped && json ? sql`${plain}::jsonb` : plain;
  return aggregateSql(plain, aggregate);
}

function sortSql({ descending, nulls }: Sort, value: Sql): Sql {
  return clauses(value, descending && sql`desc`, nulls && (nulls === 'first' ? sql`nulls first` : sql`nulls last`));
}

const sortsSql = ({ order }: SelectPlan): Sql[] => order.map((sort) => sortSql(sort, render.expression(sort.value)));

export const orderSql = (select: SelectPlan): Sql | false => listClause(sql`order by`, sortsSql(select));

function rangeSql({ limit, offset }: SelectPlan): (Sql | false)[] {
  return [limit !== undefined && sql`limit ${slot(limit)}`, offset !== undefined && sql`offset ${slot(offset)}`];
}

export function outputsSql(select: SelectPlan, names?: readonly string[]): Sql[] {
  const grouped = isGrouped(select);
  return select.outputs.map(
    (output, index) => sql`${outputSql(output, grouped)} as ${name(names?.[index] ?? output.name)}`,
  );
}

/** `columns` start with the select's outputs. */
function unorderedSql(select: SelectPlan, columns: readonly Sql[]): Sql {
  const groups = isGrouped(select)
    ? select.outputs.flatMap((output, index) => (output.aggregate ? [] : [integer(index + 1)]))
    : [];
  return clauses(
    sql`select`,
    select.distinctOn && sql`distinct on (${list(select.distinctOn.values.map((value) => render.expression(value)))})`,
    list(columns),
    fromSql(select),
    ...select.joins.map(joinSql),
    whereSql(select.where),
    listClause(sql`group by`, [...groups, ...(select.group ?? []).map((value) => render.expression(value))]),
    whereSql(select.having ?? [], sql`having`),
  );
}

/** `distinct on` must sort by its own values first, so the rows that it keeps are then sorted again. */
function distinctOnSql(select: SelectPlan, { values, key }: DistinctOn, names: readonly string[]): Sql {
  const sorts = [...select.order, ...values.map((value): Sort => ({ value, descending: false }))];
  const columns = [
    ...outputsSql(select, positionalNames(select)),
    ...sorts.map(({ value }, index) => sql`${render.expression(value)} as ${name(`s${index}`)}`),
  ];
  const lastResort =
    key?.map((value) => render.expression(value)) ??
    select.outputs.map((output) => sql`${outputSql(output, isGrouped(select))}::text`);
  const choice = [...values.map((value) => render.expression(value)), ...sortsSql(select), ...lastResort];
  return clauses(
    sql`select ${list(names.map((column, index) => sql`${member('r', positional(index))} as ${name(column)}`))}`,
    sql`from (${unorderedSql(select, columns)} order by ${list(choice)}) r`,
    sql`order by ${list(sorts.map((sort, index) => sortSql(sort, member('r', `s${index}`))))}`,
  );
}

/** The rows of a select. Its columns have the outputs' names, unless others are given. */
export function selectSql(
  select: SelectPlan,
  names: readonly string[] = select.outputs.map((output) => output.name),
): Sql {
  const { cap } = select;
  const innerNames = cap === undefined ? names : positionalNames(select);
  const ordered = select.distinctOn
    ? distinctOnSql(select, select.distinctOn, innerNames)
    : clauses(unorderedSql(select, outputsSql(select, innerNames)), orderSql(select));
  const rows = clauses(ordered, ...rangeSql(select));
  if (cap === undefined) return rows;

  // One row more than the cap is fetched. It is dropped, and leaves word that it was there.
  const outputs = innerNames.map((column, index) => sql`${member('r', column)} as ${name(names[index] ?? '')}`);
  return clauses(
    sql`select ${list(outputs)}`,
    sql`from (select r.*, row_number() over () as n from (${rows} limit ${integer(cap + 1)}) r) r`,
    sql`where r.n <= ${integer(cap)} or ${NOTE_TRUNCATION} is null`,
  );
}

/** A row for each that passes the filters and inner embeds, with no range. */
export function matchingRowsSql(select: SelectPlan, columns: readonly Sql[] = []): Sql {
  const required = select.joins
    .filter((join) => join.required)
    .map((join): Predicate => ({ kind: 'exists', select: join.select }));
  return clauses(
    sql`select`,
    columns.length > 0 && list(columns),
    fromSql(select),
    whereSql([...select.where, ...required]),
  );
}

/** The rows that a count covers: all that the select would give with no range. */
export function countedRowsSql(select: SelectPlan): Sql {
  if (!isGrouped(select) && !select.distinctOn) return matchingRowsSql(select);
  return unorderedSql(select, outputsSql(select, positionalNames(select)));
}
