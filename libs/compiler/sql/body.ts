import { sql } from 'kysely';
import type { Encoding, Output, Plan, SelectPlan } from '../plan/plan';
import { recordCsvLines, standardCsvLines } from './csv';
import { list, member, qualified, type Sql } from './fragments';
import { joinedLinesSql, type Lines, ndjsonLines } from './lines';

/** Media handlers answer in bytes, which travel as hex. Everything else is text. */
export const isBinary = ({ kind }: Encoding): boolean => kind === 'aggregate' || kind === 'value';

/** What one element of the answer is: the row `t`, or its only column when a function returns bare values. */
function elementSql({ action }: Plan): Sql {
  return action?.kind === 'call' && action.routine.result.kind !== 'row' ? member('t', action.routine.name) : sql`t.*`;
}

/** The row `t` in a form that casts back to its table's. A vector is read from text, and not from JSON. */
function storedColumnsSql(outputs: readonly Output[]): Sql {
  const isVector = ({ value }: Output): boolean => value.kind === 'vector-json';
  if (!outputs.some(isVector)) return sql`t.*`;
  return list(outputs.map((one) => (isVector(one) ? sql`${member('t', one.name)}::text` : member('t', one.name))));
}

function csvLines(outputs: readonly Output[], { dialect }: Encoding & { kind: 'csv' }): Lines {
  return dialect === 'record' ? recordCsvLines(outputs) : standardCsvLines(outputs, dialect === 'spreadsheet');
}

/** Absent when the encoding needs all the rows at once. */
export function linesOf(plan: Plan, { outputs }: SelectPlan): Lines | undefined {
  const { encoding } = plan.representation;
  if (encoding.kind === 'csv') return csvLines(outputs, encoding);
  return encoding.kind === 'ndjson' ? ndjsonLines(elementSql(plan)) : undefined;
}

/** The aggregate that turns the rows `t` into the body. */
export function bodySql(plan: Plan, { outputs }: SelectPlan): Sql {
  const { encoding } = plan.representation;
  const element = elementSql(plan);
  switch (encoding.kind) {
    case 'json': {
      const json = encoding.single
        ? sql`coalesce((array_agg(to_json(${element})))[1], 'null')`
        : sql`coalesce(json_agg(${element}), '[]')`;
      return encoding.stripNulls ? sql`json_strip_nulls(${json})` : json;
    }
    case 'csv':
      return joinedLinesSql(csvLines(outputs, encoding));
    case 'ndjson':
      return joinedLinesSql(ndjsonLines(element));
    case 'geojson':
      return sql`json_build_object('type', 'FeatureCollection', 'features', coalesce(json_agg(st_asgeojson(t.*)::json), '[]'))`;
    case 'aggregate': {
      const row = encoding.table ? sql`row(${storedColumnsSql(outputs)})::${qualified(encoding.table)}` : element;
      return sql`encode(${qualified(encoding.media.send)}(${qualified(encoding.routine)}(${row})), 'hex')`;
    }
    case 'value':
      return sql`encode((array_agg(${qualified(encoding.media.send)}(${element})))[1], 'hex')`;
  }
}
