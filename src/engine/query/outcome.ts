import { writeCursor } from '@rowgate/ast';
import type { CompiledQuery, ResultField } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import type { BodyColumn, TextRow } from '@platform/database';
import { readResponseSettings, type ResponseSettings } from './response-settings';

/** What a query gave, for a front end to answer in its own way. */
export interface Outcome {
  /** Rows in the answer. */
  readonly rows: number;
  /** Rows written, or returned by a function that may write. */
  readonly affected: number;
  /** Rows of an upsert that were there already. */
  readonly updated: number;
  /** Rows with no limit or offset, when a count was asked for. */
  readonly total?: number;
  /** As PostgreSQL made it. Absent when no rows were asked for. */
  readonly body?: string | Buffer;
  /** In place of `body`, while the transaction is open. The rows are not counted. */
  readonly stream?: AsyncIterable<Buffer>;
  /** The primary key of the first row written. */
  readonly key?: readonly (string | null)[];
  /** `maxRows` left rows out, at the top or in an embed. */
  readonly truncated: boolean;
  /** Asks for the next page. Absent on the last. */
  readonly nextCursor?: string;
  readonly response?: ResponseSettings;
}

function plannedRows([row]: readonly TextRow[]): number {
  const [{ Plan }] = JSON.parse(row?.[0] ?? '') as [{ Plan: { 'Plan Rows': number } }];
  return Plan['Plan Rows'];
}

/** An estimated count is exact up to `maxRows`, and the planner's beyond. */
function readTotal(
  counted: string | undefined,
  estimate: readonly TextRow[] | undefined,
  maxRows: number | null,
): number | undefined {
  const exact = counted === undefined ? undefined : Number(counted);
  if (!estimate || (exact !== undefined && exact <= (maxRows ?? Infinity))) return exact;
  return Math.max(exact ?? 0, plannedRows(estimate));
}

function readNextCursor({ ordering }: CompiledQuery, pageEnd: string | undefined): string | undefined {
  if (ordering === undefined || pageEnd === undefined) return undefined;
  const [tied, ...values] = JSON.parse(pageEnd) as [boolean, ...(string | null)[]];
  if (tied) throw errors.tiedPageEnd();
  return writeCursor(ordering, values);
}

/** Where a statement's row has its body, so that a large one need never become a string. */
export function bodyColumn({ fields, binary }: CompiledQuery): BodyColumn {
  return { index: fields.indexOf('body'), encoding: binary ? 'hex' : undefined };
}

/** Reads the results of a compiled query's statement and of its estimate. */
export function readOutcome(
  compiled: CompiledQuery,
  [result = [], estimate]: readonly TextRow[][],
  maxRows: number | null,
): Outcome {
  if (compiled.explains) {
    return { rows: 0, affected: 0, updated: 0, truncated: false, body: result.map(([line]) => line).join('\n') };
  }
  const field = (name: ResultField): string | undefined => result[0]?.[compiled.fields.indexOf(name)] ?? undefined;
  const rows = Number(field('rows'));
  const body = compiled.content === 'rows' ? (result[0]?.body ?? field('body') ?? '') : undefined;
  const key = field('key');
  return {
    rows,
    affected: Number(field('affected') ?? rows),
    updated: Number(field('updated') ?? 0),
    total: readTotal(field('total'), estimate, maxRows),
    body: compiled.binary && typeof body === 'string' ? Buffer.from(body, 'hex') : body,
    key: key === undefined ? undefined : (JSON.parse(key) as (string | null)[]),
    truncated: field('truncated') === 'on',
    nextCursor: readNextCursor(compiled, field('pageEnd')),
    response: readResponseSettings(field('status') ?? '', field('headers') ?? ''),
  };
}
