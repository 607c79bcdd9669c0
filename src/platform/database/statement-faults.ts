import { DatabaseError } from 'pg';

const NO_SUCH_STATEMENT = '26000';
/** Names and types that do not resolve, a schema that is gone, and a result whose type has changed. Not privileges. */
const DOES_NOT_FIT = /^(42(?!501)|3F000|0A000)/;

/** The session has lost its prepared statements, as after `DEALLOCATE ALL` or `DISCARD ALL`. */
export function lostStatements(error: unknown): boolean {
  return error instanceof DatabaseError && error.code === NO_SUCH_STATEMENT && error.where === undefined;
}

/** True when the statement itself no longer fits the database. An error inside a function comes with a context. */
export function isStatementFault(error: unknown): boolean {
  if (!(error instanceof DatabaseError)) return false;
  const { code = '', message, where } = error;
  // A prepared statement keeps the types of its parameters, even one that has been dropped.
  if (code === 'XX000') return message.startsWith('cache lookup failed for type');
  return lostStatements(error) || (where === undefined && DOES_NOT_FIT.test(code));
}
