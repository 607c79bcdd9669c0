import { errors } from '@rowgate/errors';

export interface RowRange {
  limit?: number;
  offset?: number;
}

function parseCount(parameter: string, text: string): number {
  if (!/^\s*-?\d+\s*$/.test(text)) throw errors.syntax(parameter, text, 0, 'a whole number');
  return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
}

/** Of several limits, the smallest holds. */
export function addLimit(range: RowRange, parameter: string, text: string): void {
  const limit = parseCount(parameter, text);
  if (limit < 0) throw errors.invalidRange(`"${parameter}" cannot be negative.`);
  range.limit = Math.min(limit, range.limit ?? limit);
}

/** Of several offsets, the largest holds. A negative one skips nothing. */
export function addOffset(range: RowRange, parameter: string, text: string): void {
  range.offset = Math.max(parseCount(parameter, text), range.offset ?? 0);
}

/** Narrows a range to the rows that a `Range` header asks for. A header that is not a row range is ignored. */
export function addRangeHeader(range: RowRange, header: string): void {
  const [, from, to] = /^(?:items=)?(\d+)-(\d*)$/.exec(header) ?? [];
  if (from === undefined || range.limit === 0) return;

  const offset = range.offset ?? 0;
  const first = Math.max(parseCount('Range', from), offset);
  const last = Math.min(to ? parseCount('Range', to) : Infinity, offset + (range.limit ?? Infinity) - 1);
  if (last < first) throw errors.invalidRange('The range ends before it starts, or lies outside the limit and offset.');
  range.offset = first;
  if (last !== Infinity) range.limit = last - first + 1;
}
