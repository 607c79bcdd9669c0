import { errors } from '@rowgate/errors';
import { checkKeyCount, type Paced, STRIDE } from '@rowgate/parsing';
import { CsvError, parse } from 'csv-parse/sync';
import type { ColumnMatcher } from './column-names';
import { DELIMITERS } from './dialect';
import { missingHeaderError } from './records';

/** How far down the header may be. */
const PROBED_ROWS = 50;
const PROBED_BYTES = 256 * 1024;
const LINE_ENDS = ['\r\n', '\n', '\r'];
const SEPARATOR_LINE = /^("?)sep=([^"\r\n])\1[,;\t]*(?:\r\n|\r|\n)/i;

export interface Layout {
  readonly delimiter: string;
  /** The header has a space after each delimiter, so one such space in a row is no part of a value. */
  readonly spaced: boolean;
  readonly header: readonly string[];
  readonly headerRow: number;
  /** What follows the header. */
  readonly data: string;
}

interface ProbedRow {
  readonly cells: string[];
  /** The byte after it. */
  readonly end: number;
}

interface Reading {
  readonly delimiter: string;
  readonly rows: readonly ProbedRow[];
  readonly headerAt: number;
  /** How many cells of the header are column names. */
  readonly matches: number;
}

/** The header is the first row that names a column, and the delimiter is the one under which it does. */
export function* findLayout(text: string, declaredDelimiter: string | undefined, match: ColumnMatcher): Paced<Layout> {
  const separator = SEPARATOR_LINE.exec(text);
  const announced = separator && match(separator[0]).length === 0 ? separator : null;
  const rest = text.slice(announced?.[0].length);
  const csv = Buffer.from(rest.slice(0, PROBED_BYTES));
  const firstRow = announced ? 2 : 1;

  const known = declaredDelimiter ?? announced?.[2];
  const readings: Reading[] = [];
  for (const delimiter of known ? [known] : Object.values(DELIMITERS))
    readings.push(yield* read(csv, delimiter, match));
  const { delimiter, rows, headerAt } = readings.reduce((best, next) => (isBetter(next, best) ? next : best));
  const header = rows[headerAt];
  if (!header) throw missingHeaderError();

  const dataAt = rows.slice(0, headerAt).findIndex(({ cells }) => !isTitle(cells, header.cells));
  if (dataAt >= 0) {
    throw errors.malformedCsv(
      firstRow + dataAt,
      `could be data, but it is above the header in row ${firstRow + headerAt}`,
      'Make the column names the first row.',
    );
  }
  const later = header.cells.slice(1);
  const spaced = later.length > 0 && later.every((cell) => /^ \S/.test(cell) && match(cell)[0]?.name !== cell);
  const data = rest.slice(csv.toString('utf8', 0, header.end).length);
  return { delimiter, spaced, header: header.cells, headerRow: firstRow + headerAt, data };
}

function* read(csv: Buffer, delimiter: string, match: ColumnMatcher): Paced<Reading> {
  if (csv.length > STRIDE) yield;
  const rows = probe(csv, delimiter);
  for (const [headerAt, { cells }] of rows.entries()) {
    if (headerAt > 0) yield;
    checkKeyCount({ size: cells.length });
    const matches = cells.filter((cell) => match(cell).length > 0).length;
    if (matches > 0) return { delimiter, rows, headerAt, matches };
  }
  // The planner will say which names are unknown.
  return { delimiter, rows, headerAt: rows.findIndex(({ cells }) => filled(cells) > 0), matches: 0 };
}

function probe(csv: Buffer, delimiter: string): ProbedRow[] {
  const rows: ProbedRow[] = [];
  try {
    parse(csv.subarray(0, PROBED_BYTES), {
      delimiter,
      record_delimiter: LINE_ENDS,
      relax_column_count: true,
      relax_quotes: true,
      to: PROBED_ROWS,
      on_record: (cells, info) => void rows.push({ cells, end: info.bytes }),
    });
  } catch (error) {
    // Either this is the wrong delimiter, or the strict pass over the data will report the fault.
    if (!(error instanceof CsvError)) throw error;
  }
  // The last row may have been cut short.
  return rows.filter(({ end }) => end < PROBED_BYTES);
}

function isBetter(next: Reading, best: Reading): boolean {
  if (next.matches === 0) return best.matches === 0 && width(next) > width(best);
  if (best.matches === 0 || next.headerAt < best.headerAt) return true;
  return next.headerAt === best.headerAt && best.matches < width(best) && next.matches > best.matches;
}

function width({ rows, headerAt }: Reading): number {
  return filled(rows[headerAt]?.cells ?? []);
}

/** A title is too short to be a row of the table, or is words in the first cell alone. One column allows neither. */
function isTitle(cells: readonly string[], header: readonly string[]): boolean {
  if (filled(cells) === 0) return true;
  if (filled(header) < 2) return false;
  return cells.length < filled(header) || (filled(cells) === 1 && /\p{Letter}/u.test(cells[0] ?? ''));
}

function filled(cells: readonly string[]): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}
