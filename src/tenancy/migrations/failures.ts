import { errors } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import type { ProjectRecord } from '@tenancy/control';
import { withLogicalNames } from '@tenancy/logical-names';
import { MisplacedExtensionError } from '@tenancy/project-schemas';
import { linesBefore, type Statement } from './statements';

const INSUFFICIENT_PRIVILEGE = '42501';
const PRIVILEGE_HINT = "A migration runs as the project's owner role, which has rights in the project's schemas alone.";

/** How many lines into a statement, as it was sent, its failure lies. */
function linesInto({ node, text, data }: Statement, { position, where = '' }: DatabaseError): number {
  if (position !== undefined) return linesBefore(text, Number(position) - 1);
  if (data !== undefined) return linesBefore(text, Infinity) + Number(/^COPY .*?, line (\d+)/m.exec(where)?.[1] ?? 0);
  const inBlock = 'DoStmt' in node ? [...where.matchAll(/inline_code_block line (\d+)/g)].at(-1)?.[1] : undefined;
  return inBlock === undefined ? 0 : linesBefore(text, text.search(/['$]/)) + Number(inBlock) - 1;
}

/** A failure in the author's own lines and names. */
export function asMigrationError(
  error: unknown,
  project: ProjectRecord,
  statement?: Statement,
  advice?: string,
): unknown {
  if (error instanceof MisplacedExtensionError)
    return errors.migrationRefused(statement?.line ?? 1, error.message, error.cure);
  if (!(error instanceof DatabaseError) || error.code === undefined) return error;
  const shown = (text: string | undefined): string | undefined => text && withLogicalNames(project, text);
  return errors.migrationFailed({
    sqlState: error.code,
    message: withLogicalNames(project, error.message),
    line: statement ? statement.line + linesInto(statement, error) : null,
    detail: shown(error.detail),
    context: shown(error.where),
    hint: advice ?? shown(error.hint) ?? (error.code === INSUFFICIENT_PRIVILEGE ? PRIVILEGE_HINT : undefined),
  });
}
