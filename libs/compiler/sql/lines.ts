import { sql } from 'kysely';
import type { Sql } from './fragments';

/** A body that is a piece of text for each row `t`, and so has the same bytes whether it is streamed or not. */
export interface Lines {
  /** Comes before the first row. */
  readonly head: Sql;
  readonly line: Sql;
  /** The whole body when there are no rows. */
  readonly empty: Sql;
}

export function joinedLinesSql({ head, line, empty }: Lines): Sql {
  return sql`coalesce(${head} || string_agg(${line}, ''), ${empty})`;
}

/** A `json` value keeps the line breaks that it was written with. They are never inside a string, so they can go. */
export function ndjsonLines(element: Sql): Lines {
  const json = sql`coalesce(to_json(${element})::text collate "C", 'null')`;
  return { head: sql`''`, line: sql`replace(replace(${json}, E'\\n', ''), E'\\r', '') || E'\\n'`, empty: sql`''` };
}
