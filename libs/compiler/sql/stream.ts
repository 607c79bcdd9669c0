import type { Answer } from '@rowgate/ast';
import { sql } from 'kysely';
import type { Plan } from '../plan/plan';
import { linesOf } from './body';
import { clauses, integer, type Statement, toStatement } from './fragments';
import { rowsSql, withAction } from './statement';

/** A longer line comes in pieces of this size, so that a number of fetched rows bounds the bytes too. */
const PIECE_BYTES = integer(4096);

/** A read, written to be fetched bit by bit. */
export interface StreamStatements {
  /** Each row is a line as text and a null, or a null and a piece of a long line in base64. */
  readonly pieces: Statement;
  /** One row: what precedes the first line, the body of no lines, `response.status` and `response.headers`. */
  readonly frame: Statement;
}

/** Absent unless the plan reads a set of rows, and the answer asks for them as a stream. */
export function streamStatements(plan: Plan, answer: Answer): StreamStatements | undefined {
  const { action, select, representation, content, readOnly } = plan;
  const readsSet = readOnly && (!action || (action.kind === 'call' && action.routine.returnsSet));
  const wanted = representation.encoding.kind === 'ndjson' || answer.stream === true;
  if (!select || !readsSet || !wanted || content !== 'rows' || representation.explain) return undefined;
  // A page is sent whole, since its next cursor goes in a header.
  if (select.page) return undefined;
  const lines = linesOf(plan, select);
  if (!lines) return undefined;

  // Each `offset 0` keeps PostgreSQL from computing the subquery's columns again wherever they are used.
  const texts = sql`select ${lines.line} as line from ${rowsSql(plan)} t offset 0`;
  const long = sql`case when octet_length(line) > ${PIECE_BYTES} then convert_to(line, 'UTF8') end`;
  const starts = sql`generate_series(1, coalesce(length(bytes), 1), ${PIECE_BYTES})`;
  const pieces = clauses(
    withAction(plan),
    sql`select case when bytes is null then line end, encode(substr(bytes, ${starts}, ${PIECE_BYTES}), 'base64')`,
    sql`from (select line, ${long} as bytes from (${texts}) r offset 0) r`,
  );
  const settings = sql`current_setting('response.status', true), current_setting('response.headers', true)`;
  return { pieces: toStatement(pieces), frame: toStatement(sql`select ${lines.head}, ${lines.empty}, ${settings}`) };
}
