import { errors } from '@rowgate/errors';
import type { RawStmt } from 'libpg-query';
import { sqlParser } from '@platform/database';

export interface ParsedSql {
  readonly text: string;
  readonly statements: readonly RawStmt[];
}

export async function parseSql(text: string): Promise<ParsedSql> {
  if (text.trim() === '') return { text, statements: [] };
  const { parse, hasSqlDetails } = await sqlParser();
  const { stmts = [] } = await parse(text).catch((error: unknown) => {
    // Anything else is the parser running out of stack or memory, after which the library starts a fresh instance.
    if (!hasSqlDetails(error)) throw errors.sqlTooComplex();
    throw errors.sqlSyntax(error.message, (error.sqlDetails?.cursorPosition ?? 0) + 1);
  });
  return { text, statements: stmts };
}
