import type { CommonTableExpr, WithClause } from 'libpg-query';
import { sqlTokens } from '@platform/database';
import type { ParsedSql } from '../parse';
import { columnAlias } from './json-columns';

const COMMANDS = new Map([
  ['SelectStmt', 'SELECT'],
  ['InsertStmt', 'INSERT'],
  ['UpdateStmt', 'UPDATE'],
  ['DeleteStmt', 'DELETE'],
]);
const STARTS_STATEMENT = /^(select|insert|update|delete|values|table|\()$/i;
const RESULT = '"rowgate result"';

/** A statement that can be the body of a CTE, split so that it may. */
export interface Nestable {
  readonly command: string;
  /** Opens the outer `WITH`. It takes over the statement's own CTEs if one writes, which only the top level may. */
  readonly opening: string;
  readonly body: string;
}

/** Where the statement proper starts, after the last of its CTEs. The parse tree does not say. */
async function endOfCtes(bytes: Buffer, { location = 0 }: CommonTableExpr): Promise<number> {
  const tokens = await sqlTokens(bytes.toString('utf8', location));
  let depth = 0;
  let stage: 'name' | 'query' | 'after' = 'name';
  for (const { text, start } of tokens) {
    if (stage === 'after' && STARTS_STATEMENT.test(text)) return location + start;
    if (stage === 'name' && text.toLowerCase() === 'as') stage = 'query';
    if (text === '(') depth++;
    if (text === ')' && --depth === 0 && stage === 'query') stage = 'after';
  }
  throw new Error('A WITH clause has no statement after it');
}

/** Null for EXPLAIN, which cannot be nested. */
export async function nestable({ text, statements: [first] }: ParsedSql): Promise<Nestable | null> {
  const [type = '', node = {}] =
    (Object.entries(first?.stmt ?? {}) as [string, { withClause?: WithClause }][])[0] ?? [];
  const command = COMMANDS.get(type);
  if (!first || command === undefined) return null;

  // Locations count bytes.
  const { stmt_location: start = 0, stmt_len: length } = first;
  const bytes = Buffer.from(text).subarray(0, length ? start + length : undefined);
  const { ctes: nodes = [], location = 0 } = node.withClause ?? {};
  const ctes = nodes.flatMap((cte) => ('CommonTableExpr' in cte ? [cte.CommonTableExpr] : []));
  const last = ctes.at(-1);
  if (!last || ctes.every(({ ctequery = {} }) => 'SelectStmt' in ctequery)) {
    return { command, opening: 'with', body: bytes.toString('utf8', start) };
  }
  const end = await endOfCtes(bytes, last);
  return {
    command,
    opening: `${bytes.toString('utf8', location, end)},`,
    body: bytes.toString('utf8', start, location) + bytes.toString('utf8', end),
  };
}

/** The same statement, with PostgreSQL turning each column into JSON. The line break ends a trailing comment. */
export function jsonStatement({ opening, body }: Nestable, expressions: readonly string[]): string {
  const aliases = expressions.map((_, index) => columnAlias(index)).join(', ');
  return `${opening} ${RESULT} (${aliases}) as (${body}\n) select ${expressions.join(', ')} from ${RESULT}`;
}
