import type { Table } from '@rowgate/catalog';
import { findTable, FULL_ACCESS, TABLE_ACTIONS, withholdsAny, withholdsSources } from '@rowgate/compiler';
import type { ErrorText } from '@rowgate/errors';
import type { DatabaseError } from 'pg';
import { type Caller, isService } from '@engine/caller';
import type { SchemaView } from '@engine/schema';

/** The query that an error came from. Without it nothing can be shown to be the caller's to read. */
export interface ErrorSource {
  readonly view: SchemaView;
  readonly schema: string;
  /** Those that it names. Undefined when it runs a function, which may read any. */
  readonly tables: readonly string[] | undefined;
  /** The values that the request brought. */
  readonly sent: () => readonly unknown[];
}

/** Broken constraints, and the check option of a view. Their details quote rows and keys. */
const VIOLATION = /^(23|44)/;
const FOREIGN_KEY = new Set(['23503', '23001']);
/** Refusals of a value: by a type, by an extension's parser, or as a search text or the name of an object. */
const BAD_VALUE = /^(22|XX|3F|4260[12]|42704|42P01)/;
/** The routine behind PL/pgSQL's `RAISE`, whose words the schema's author chose for callers. */
const RAISE = 'exec_stmt_raise';

const VIOLATIONS = new Map([
  ['23502', 'A required value is missing'],
  ['23503', 'The write breaks a foreign key'],
  ['23505', 'A row with the same unique values exists'],
  ['23P01', 'The row conflicts with another'],
]);

/** Whether the caller could ask for every row and column of a table. */
function readsWhole({ access }: Caller, { catalog, privileges }: SchemaView, table: Table | undefined): boolean {
  if (!table || withholdsAny(access, table) || withholdsSources(access, catalog, table)) return false;
  if (table.readsSecuredRows && !privileges.bypassesRowSecurity) return false;
  return [...table.columns.keys()].every((column) => privileges.has('select', table, column));
}

function tableOf({ schema = '', table = '' }: DatabaseError, source: ErrorSource | undefined): Table | undefined {
  return source && findTable(source.view.catalog, { schema, name: table });
}

function mayReadDetails(error: DatabaseError, caller: Caller, source: ErrorSource | undefined): boolean {
  // PostgreSQL heeds grants and row security, but within a cascade or a definer's function it heeds the owner's.
  if (caller.access === FULL_ACCESS && (error.where === undefined || isService(caller))) return true;
  const table = tableOf(error, source);
  if (!source || !table || !readsWhole(caller, source.view, table)) return false;
  if (!FOREIGN_KEY.has(error.code ?? '')) return true;
  // The error names the table that holds the key, and may quote the other.
  const key = table.foreignKeys.find(({ name }) => name === error.constraint);
  return readsWhole(caller, source.view, key && findTable(source.view.catalog, key.target));
}

function violationText(error: DatabaseError, caller: Caller, source: ErrorSource | undefined): ErrorText | undefined {
  const { code = '', schema = '', table: name, column, message } = error;
  const { access } = caller;
  const table = tableOf(error, source);
  const closed = table !== undefined && !TABLE_ACTIONS.some((action) => access.allows(action, table));
  // The message names the table and the constraint, which is usually named after its columns.
  if (access.allowsColumn ?? closed) {
    const shown = !closed && name && column && access.allowsColumn?.('read', { schema, name }, column);
    return { message: `${VIOLATIONS.get(code) ?? 'The row breaks a constraint'}${shown ? `: "${column}"` : ''}` };
  }
  return error.routine === RAISE || mayReadDetails(error, caller, source) ? undefined : { message };
}

/** PostgreSQL puts a value after a colon or between quotes. The value may have both in it. */
const VALUE_IN_TEXT = [/: "(.*)"$/s, /"(.*)"/s, /: (.*)$/s];

function quotesOnly(sent: readonly unknown[], text: string): boolean {
  const value = VALUE_IN_TEXT.map((pattern) => pattern.exec(text)?.[1]).find((found) => found !== undefined);
  if (value === undefined) return true;
  const spellings = [value, JSON.stringify(value).slice(1, -1)];
  return sent.some(
    (one) => (typeof one === 'string' || Buffer.isBuffer(one)) && spellings.some((it) => one.includes(it)),
  );
}

/** A trigger, a view or a generated column may convert a value that the caller has no right to, and fail. */
function badValueText(error: DatabaseError, caller: Caller, source: ErrorSource | undefined): ErrorText | undefined {
  // An error with a position comes from reading the statement, before any row.
  if (caller.access === FULL_ACCESS || error.routine === RAISE || error.position !== undefined) return undefined;
  const isOpen = (name: string): boolean =>
    !!source && readsWhole(caller, source.view, findTable(source.view.catalog, { schema: source.schema, name }));
  if (error.where === undefined && source?.tables?.every(isOpen)) return undefined;

  const sent = source?.sent() ?? [];
  const [message, details, hint] = [error.message, error.detail, error.hint].map((text) =>
    text !== undefined && quotesOnly(sent, text) ? text : undefined,
  );
  return message === undefined ? { message: 'A stored value does not suit its use' } : { message, details, hint };
}

/** What replaces PostgreSQL's words when they may quote a row that the caller may not read. */
export function concealedText(error: DatabaseError, caller: Caller, source?: ErrorSource): ErrorText | undefined {
  const { code = '' } = error;
  if (VIOLATION.test(code)) return violationText(error, caller, source);
  return BAD_VALUE.test(code) ? badValueText(error, caller, source) : undefined;
}
