import type { Access } from '@rowgate/compiler';
import type { ErrorText } from '@rowgate/errors';
import type { DatabaseError } from 'pg';

const VIOLATIONS = new Map([
  ['23502', 'A required value is missing'],
  ['23503', 'The write breaks a foreign key'],
  ['23505', 'A row with the same unique values exists'],
  ['23P01', 'The row conflicts with another'],
]);

/**
 * What replaces PostgreSQL's words about a broken constraint, for a caller who has columns hidden from them. Its details
 * quote rows and keys, and a constraint is usually named after its columns.
 */
export function concealedText(
  { code = '', schema = '', table, column }: DatabaseError,
  { allowsColumn }: Access,
): ErrorText | undefined {
  // Class 44 is the check option of a view.
  if (!allowsColumn || !/^(23|44)/.test(code)) return undefined;
  const shown = table !== undefined && column !== undefined && allowsColumn('read', { schema, name: table }, column);
  return { message: `${VIOLATIONS.get(code) ?? 'The row breaks a constraint'}${shown ? `: "${column}"` : ''}` };
}
