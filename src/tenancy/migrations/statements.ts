import { errors } from '@rowgate/errors';
import type { Node } from 'libpg-query';
import { sqlParser } from '@platform/database';

export interface Statement {
  readonly node: Node;
  readonly text: string;
  /** The line of the migration on which `text` starts. */
  readonly line: number;
  /** The rows that follow a `COPY ... FROM stdin`. */
  readonly data?: string;
}

const SYNTAX_ERROR = '42601';
const TOO_COMPLEX = '54001';

/** How many lines start within the first characters of a text, counted as PostgreSQL counts them. */
export function linesBefore(text: string, characters: number): number {
  let lines = 0;
  let seen = 0;
  for (const character of text) {
    if (seen++ >= characters) break;
    if (character === '\n') lines++;
  }
  return lines;
}

/** Splits a migration with PostgreSQL's own parser. */
export async function splitStatements(sql: string): Promise<Statement[]> {
  if (sql.trim() === '') return [];
  const { parse, hasSqlDetails } = await sqlParser();
  const { stmts = [] } = await parse(sql).catch((error: unknown) => {
    if (error instanceof RangeError) {
      throw errors.migrationFailed({ sqlState: TOO_COMPLEX, message: 'A statement is nested too deeply', line: null });
    }
    if (!hasSqlDetails(error)) throw error;
    const line = 1 + linesBefore(sql, error.sqlDetails?.cursorPosition ?? 0);
    throw errors.migrationFailed({ sqlState: SYNTAX_ERROR, message: error.message, line });
  });

  // The parser's locations count bytes.
  const bytes = Buffer.from(sql);
  let line = 1;
  let counted = 0;
  return stmts.flatMap(({ stmt, stmt_location: start = 0, stmt_len: length }) => {
    line += linesBefore(bytes.toString('utf8', counted, start), Infinity);
    counted = start;
    return stmt ? [{ node: stmt, text: bytes.toString('utf8', start, length ? start + length : undefined), line }] : [];
  });
}
