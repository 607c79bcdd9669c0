import { sql } from 'kysely';
import { type Sql, toStatement } from './fragments';

// A write's COMMIT leaves with its statement, so only PostgreSQL can refuse its answer in time to undo it.

/** The bytes that the transaction's answers may still take. */
export const ROOM_SETTING = 'rowgate.room';
/** Plain SQL cannot raise an error, but it can read a setting of this name, which none can have. */
export const ANSWER_REFUSED = 'rowgate: answer too large';

/** What precedes the statement. `pg_column_size` copies nothing, and counts a header of four bytes. */
function opening(hex: boolean): Sql {
  const room = sql.lit(ROOM_SETTING);
  const text = sql`coalesce(pg_column_size(answer.body) - 4, 0)`;
  const left = sql`nullif(current_setting(${room}, true), '')::int8 - ${hex ? sql`${text} / 2` : text}`;
  const overdrawn = sql`set_config(${room}, (${left})::text, true) like '-%'`;
  return sql`select answer.*, case when ${overdrawn} then current_setting(${sql.lit(ANSWER_REFUSED)}) end from (`;
}

const CLOSING = sql`) answer`;

/** The same row, from a statement that fails if its body takes more room than is left. */
export const measuredSql = (answer: Sql, hex: boolean): Sql => sql`${opening(hex)}${answer}${CLOSING}`;

const AROUND_JSON = [opening(false), CLOSING].map((part) => toStatement(part).text);

/** The same for the compiled text of a read of JSON, which needs it only in a transaction that writes. */
export const measuredRead = (text: string): string => AROUND_JSON.join(text);
