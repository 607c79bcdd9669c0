import { sql } from 'kysely';
import type { Page, PageKey, SelectPlan } from '../plan/plan';
import { positional } from './expression';
import { clauses, integer, joined, list, member, name, slot, type Sql } from './fragments';
import { joinSql, matchingRowsSql, orderSql, outputsSql, render } from './select';

/** The name under which a statement keeps a page's rows, numbered, and the one row after them. */
export const PAGE_ROWS = name('page');

function sizeSql({ limit, cap }: SelectPlan): Sql | undefined {
  if (limit !== undefined) return sql`${slot(limit)}::int8`;
  return cap === undefined ? undefined : integer(cap);
}

/** In the table's own order, so that all of them together make its row. */
function usedColumns({ from: [{ attributes, usedColumns: used }] }: SelectPlan): string[] {
  return [...attributes.keys()].filter((column) => used.has(column));
}

/** Finds the page among the table's own columns, so that embeds are built only for the rows that are sent. */
export function pageSql(select: SelectPlan, { stretches }: Page): Sql {
  const { alias } = select.from[0];
  const columns = usedColumns(select).map((column) => member(alias, column));
  const size = sizeSql(select);
  // A limit that the planner cannot read makes it favour an index, even where it underestimates a run of ties.
  const firstRows = clauses(orderSql(select), size && sql`limit (select ${size} + 1)`);
  const parts = stretches.map((stretch) => {
    const rows = matchingRowsSql({ ...select, where: [...select.where, ...stretch] }, columns);
    return sql`(${rows} ${firstRows})`;
  });
  return clauses(
    sql`select ${list(columns.map((column, index) => sql`${column} as ${name(positional(index))}`))},`,
    sql`row_number() over w as n, rank() over w as place`,
    sql`from (select * from (${joined(parts, sql` union all `)}) as ${name(alias)} ${firstRows}) as ${name(alias)}`,
    sql`window w as (${orderSql(select)})`,
  );
}

/** The page's rows under the alias and the column names that the select's expressions use. */
function fromPageSql(select: SelectPlan): Sql {
  const columns = usedColumns(select).map((column, index) => sql`${member('p', positional(index))} as ${name(column)}`);
  return sql`from ${PAGE_ROWS} p cross join lateral (select ${list(columns)}) as ${name(select.from[0].alias)}`;
}

export function pageRowsSql(select: SelectPlan, names?: readonly string[]): Sql {
  const size = sizeSql(select);
  return clauses(
    sql`select ${list(outputsSql(select, names))}`,
    fromPageSql(select),
    ...select.joins.map(joinSql),
    size && sql`where p.n <= ${size}`,
    sql`order by p.n`,
  );
}

/** Text that reads back as the same value, whatever `DateStyle`, `TimeZone` and `extra_float_digits` are. */
function exactTextSql(key: PageKey): Sql {
  const value = render.expression(key.value);
  switch (key.spelling) {
    case 'text':
      return sql`${value}::text`;
    case 'iso':
      return sql`to_json(${value}) #>> '{}'`;
    case 'float':
      return sql`case when abs(${value}) < 'Infinity' then to_char(${value}::float8, '9.9999999999999999EEEE') else ${value}::text end`;
  }
}

/** Null on the last page. Else a JSON array: whether the next row ties with the last, then the last row's values. */
export function pageEndSql(select: SelectPlan, { keys }: Page): Sql | undefined {
  const size = sizeSql(select);
  if (!size) return undefined;
  return clauses(
    sql`(select json_build_array(q.place = p.place, ${list(keys.map(exactTextSql))})`,
    fromPageSql(select),
    sql`cross join ${PAGE_ROWS} q where p.n = ${size} and q.n = ${size} + 1)`,
  );
}
