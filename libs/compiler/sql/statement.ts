import type { PlanOption } from '@rowgate/ast';
import { sql } from 'kysely';
import type { Plan, Representation, SelectPlan, WritePlan } from '../plan/plan';
import { measuredSql } from './answer-size';
import { bodySql, isBinary } from './body';
import { callSql } from './call';
import { ACTION_ROWS } from './expression';
import { clauses, integer, list, member, name, qualified, type Sql } from './fragments';
import { PAGE_ROWS, pageEndSql, pageRowsSql, pageSql } from './page';
import { countedRowsSql, positionalNames, selectSql, TRUNCATED_SETTING } from './select';
import { NO_ROWS, UPDATED_COUNT, writeSql } from './write';

/** The columns that a statement's one row may have. */
export type ResultField =
  'rows' | 'body' | 'total' | 'affected' | 'updated' | 'key' | 'truncated' | 'pageEnd' | 'headers' | 'status';

export type ResultColumns = Partial<Record<ResultField, Sql>>;

const EXPLAIN_OPTION_SQL: Readonly<Record<PlanOption, Sql>> = {
  analyze: sql`analyze`,
  verbose: sql`verbose`,
  settings: sql`settings`,
  buffers: sql`buffers`,
  wal: sql`wal`,
};

export function withAction({ action, bare }: Plan): Sql | undefined {
  if (bare) return sql`with ${ACTION_ROWS} as (${NO_ROWS})`;
  return action && sql`with ${ACTION_ROWS} as (${action.kind === 'call' ? callSql(action) : writeSql(action)})`;
}

function totalSql({ count, action }: Plan, select: SelectPlan, maxRows: number | null): Sql | undefined {
  if (count === undefined || count === 'planned') return undefined;
  if ((select.limit ?? select.offset ?? select.cap ?? select.page) === undefined) return sql`count(*)`;
  // An estimated count is exact up to maxRows, so there is no need to count further.
  const enough = count === 'estimated' && !action && maxRows !== null && sql`limit ${integer(maxRows + 1)}`;
  return sql`(select count(*) from (${clauses(countedRowsSql(select), enough)}) r)`;
}

/** The first written row's primary key, as a JSON array of the texts that a filter takes. */
function keySql({ table }: WritePlan): Sql {
  const texts = table.primaryKey.map((column) => {
    const { toJson, fromText } = table.columns.get(column)?.type ?? {};
    return toJson && fromText
      ? sql`${qualified(toJson)}(${member('r', column)}) #>> '{}'`
      : sql`${member('r', column)}::text`;
  });
  return sql`(select json_build_array(${list(texts)}) from ${ACTION_ROWS} r limit 1)`;
}

/** Whether the answer has one row for each that the action gave, so that one count serves both. */
function showsEveryRow({
  outputs,
  where,
  joins,
  limit,
  offset,
  cap,
  page,
  group,
  grouped,
  having,
  distinctOn,
}: SelectPlan): boolean {
  const reshaped = limit ?? offset ?? cap ?? page ?? group ?? grouped ?? having ?? distinctOn;
  const plain = outputs.every(({ value, aggregate }) => value.kind === 'column' && !aggregate);
  return reshaped === undefined && plain && where.length === 0 && joins.length === 0;
}

export function resultColumns(plan: Plan, maxRows: number | null, capsRows: boolean): ResultColumns {
  const { action, select, content } = plan;
  const write = action?.kind === 'call' ? undefined : action;
  return {
    rows: sql`count(*)`,
    body: select && content === 'rows' ? bodySql(plan, select) : undefined,
    total: select && !write ? totalSql(plan, select, maxRows) : undefined,
    affected:
      action && !plan.readOnly && select && !showsEveryRow(select)
        ? sql`(select count(*) from ${ACTION_ROWS})`
        : undefined,
    updated: write?.kind === 'insert' && write.onConflict?.action === 'merge' ? UPDATED_COUNT : undefined,
    key: write && content === 'key' ? keySql(write) : undefined,
    truncated: capsRows ? sql`current_setting(${TRUNCATED_SETTING}, true)` : undefined,
    pageEnd: select?.page && pageEndSql(select, select.page),
    headers: sql`current_setting('response.headers', true)`,
    status: sql`current_setting('response.status', true)`,
  };
}

function explainSql({ as, options }: NonNullable<Representation['explain']>): Sql {
  return sql`explain (${list([as === 'json' ? sql`format json` : sql`format text`, ...options.map((option) => EXPLAIN_OPTION_SQL[option])])})`;
}

/** The rows that the answer is made from. */
export function rowsSql({ select, representation }: Plan): Sql {
  if (!select) return ACTION_ROWS;
  const names = representation.encoding.kind === 'csv' ? positionalNames(select) : undefined;
  return sql`(${select.page ? pageRowsSql(select, names) : selectSql(select, names)})`;
}

/** The whole request as one statement that yields one row. */
export function statementSql(plan: Plan, columns: readonly (readonly [ResultField, Sql])[]): Sql {
  const { select, representation } = plan;
  const answer = clauses(
    sql`select ${list(columns.map(([field, value]) => sql`${value} as ${name(field)}`))}`,
    sql`from ${rowsSql(plan)} t`,
  );
  const measured = !plan.readOnly && !representation.explain && columns.some(([field]) => field === 'body');
  return clauses(
    representation.explain && explainSql(representation.explain),
    withAction(plan),
    select?.page &&
      sql`${plan.action ? sql`,` : sql`with`} ${PAGE_ROWS} as materialized (${pageSql(select, select.page)})`,
    measured ? measuredSql(answer, isBinary(representation.encoding)) : answer,
  );
}

/** Asks the planner how many rows a count would find. Nothing runs. */
export function estimateSql(plan: Plan, select: SelectPlan): Sql {
  return clauses(sql`explain (format json)`, withAction(plan), countedRowsSql(select));
}
