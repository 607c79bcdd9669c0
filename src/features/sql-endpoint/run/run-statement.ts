import { errors } from '@rowgate/errors';
import { type FieldDef, types } from 'pg';
import type { TextRow } from '@platform/database';
import { checkParameterTypes, checkPlan } from '../check/lookups';
import type { ParsedSql } from '../parse';
import type { Params } from '../sql-input';
import { describe, execute } from './exchange';
import type { GuardedSession } from './guarded-session';
import { jsonExpressions } from './json-columns';
import { jsonStatement, nestable } from './json-statement';
import { parameterValues } from './parameters';
import { ResultWriter } from './result-writer';

const READS = new Set(['SELECT', 'EXPLAIN']);
const WRITES = new Set(['INSERT', 'UPDATE', 'DELETE']);
const JSON_OID: number = types.builtins.JSON;

export interface SqlResult {
  readonly command: string;
  readonly body: Buffer;
}

/** A plan is text, XML or JSON. */
function planAsJson(row: TextRow, fields: readonly FieldDef[]): TextRow {
  return row.map((value, index) => (fields[index]?.dataTypeID === JSON_OID ? value : JSON.stringify(value)));
}

/** Runs a caller's statement in an open transaction, which must be rolled back if this throws. */
export async function runStatement(session: GuardedSession, sql: ParsedSql, params: Params): Promise<SqlResult> {
  const { client, maxResultBytes } = session;
  const { parameterTypes, fields } = await describe(client, sql.text);
  checkParameterTypes(sql, parameterTypes);
  // Parameters come back from their conversion, and are no part of the result.
  session.allowBytes(2 * Buffer.byteLength(params.body));
  const values = await parameterValues(client, parameterTypes, params);
  const nested = fields.length > 0 ? await nestable(sql) : null;
  const text = nested ? jsonStatement(nested, await jsonExpressions(client, fields)) : sql.text;

  const writer = new ResultWriter(fields.map((field) => field.name));
  session.allowBytes(0);
  session.countRows();
  const tag = await execute(client, { text, types: parameterTypes, values }, (row) => {
    if (writer.size <= maxResultBytes) writer.add(nested ? row : planAsJson(row, fields));
    else session.abort(errors.sqlResultTooLarge(maxResultBytes));
  });

  // A login may always change its own password and defaults. Judged by what PostgreSQL says it ran, those never commit.
  const command = nested?.command ?? tag.replace(/( \d+)+$/, '');
  if (!READS.has(command) && !WRITES.has(command)) throw errors.sqlStatementRefused(command);
  const body = writer.finish(WRITES.has(command) ? tag.slice(tag.lastIndexOf(' ') + 1) : null);
  if (writer.size > maxResultBytes) throw errors.sqlResultTooLarge(maxResultBytes);
  if (command === 'EXPLAIN') checkPlan(body);
  return { command, body };
}
