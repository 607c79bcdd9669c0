import { sql } from 'kysely';
import type { Output } from '../plan/plan';
import { positional } from './expression';
import { constant, joined, member, type Sql } from './fragments';
import type { Lines } from './lines';

/** A spreadsheet runs a cell that starts like this, unless it is a plain negative number. */
const FORMULA = String.raw`^(?!-[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?$)([\t\r]|\s*[-+=@])`;

/** An empty string and the word NULL are quoted too, because bare they stand for null. */
const NEEDS_QUOTES = String.raw`^(NULL)?$|[",;\t\r\n]|^\s|\s$`;

function cellSql(text: Sql, neutralise: boolean): Sql {
  const safe = neutralise ? sql`case when ${text} ~ ${constant(FORMULA)} then '''' || ${text} else ${text} end` : text;
  const quoted = sql`'"' || replace(${safe}, '"', '""') || '"'`;
  return sql`coalesce(case when ${text} ~ ${constant(NEEDS_QUOTES)} then ${quoted} else ${safe} end, '')`;
}

function lineSql(cells: readonly Sql[], neutralise: boolean): Sql {
  const texts = cells.map((cell) => cellSql(cell, neutralise));
  return sql`array_to_string(array[${joined(texts, sql`, `)}]::text[], ',') || E'\\r\\n'`;
}

/** A row of empty cells is skipped as blank when the file is loaded, so a row of nulls spells them out. */
function neverBlankSql(line: Sql, width: number): Sql {
  const filledWith = (cell: string): Sql => constant(`${Array<string>(width).fill(cell).join()}\r\n`);
  return sql`coalesce(nullif(${line}, ${filledWith('')}), ${filledWith('NULL')})`;
}

/** RFC 4180, over rows `t` whose columns have positional names. */
export function standardCsvLines(outputs: readonly Output[], neutralise: boolean): Lines {
  const header = outputs.map((output) => constant(output.name));
  const cells = outputs.map(({ value }, index) => {
    const column = member('t', positional(index));
    return value.kind === 'represent' ? sql`(${column} #>> '{}')` : sql`(${column}::text collate "C")`;
  });
  const line = lineSql(cells, neutralise);
  const row = neutralise || cells.length < 2 ? line : neverBlankSql(line, cells.length);
  const head = lineSql(header, neutralise);
  return { head, line: row, empty: head };
}

/** PostgREST's dialect: each row as PostgreSQL writes a record, and no header when there are no rows. */
export function recordCsvLines(outputs: readonly Output[]): Lines {
  const header = outputs
    .map(({ name }) => (/[",\r\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name))
    .join(',');
  return { head: constant(header), line: sql`E'\\n' || left(substr(row(t.*)::text, 2), -1)`, empty: sql`E'\\n'` };
}
