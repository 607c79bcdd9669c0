import { type ApiError, errors } from '@rowgate/errors';
import { CsvError, type Info, parse } from 'csv-parse/sync';

export const LINE_ENDS = ['\r\n', '\n', '\r'];

/** Parsing blocks every other request, so its work is bounded. An uneven row costs the parser as much as ten others. */
const MAX_ROWS = 250_000;
const MAX_UNEVEN_ROWS = 10_000;

/** No value can hold a NUL, so it is free to serve as a mark. */
const MARK = '\0';

export interface CsvRecord {
  /** As a spreadsheet numbers it. */
  readonly row: number;
  readonly cells: readonly string[];
  /** The positions of cells that would mean null, had they not been quoted. */
  readonly literal: readonly number[];
}

export interface RecordOptions {
  readonly delimiter: string | string[];
  readonly firstRow: number;
  readonly skipEmptyLines: boolean;
}

/** Hands over each record as it is read, so that the first bad one ends the work. */
export function forEachRecord(csv: Buffer, options: RecordOptions, visit: (record: CsvRecord) => void): void {
  const hasNul = csv.includes(MARK);
  try {
    parse(hasNul ? csv : markLiterals(csv), {
      delimiter: options.delimiter,
      record_delimiter: LINE_ENDS,
      relax_column_count: true,
      skip_empty_lines: options.skipEmptyLines,
      on_record: (cells, info) => {
        const row = options.firstRow + info.records + info.empty_lines - 1;
        refuseExcess(row, info);
        if (hasNul && cells.some((cell) => cell.includes(MARK))) {
          throw errors.malformedCsv(row, 'has a NUL character, which PostgreSQL cannot store', 'Remove it.');
        }
        visit(unmarked(row, cells));
        return null;
      },
    });
  } catch (error) {
    throw error instanceof CsvError ? quotingError(error, options.firstRow) : error;
  }
}

/** The parser tells quoted cells apart only through a callback that makes it several times slower. */
function markLiterals(csv: Buffer): Buffer {
  if (!csv.includes('""') && !csv.includes('"NULL"')) return csv;
  const text = csv.toString('latin1');
  const marked = text.replace(/"[^"]*"/g, (quoted, at: number) => {
    const isWholeCell = text[at - 1] !== '"' && text[at + quoted.length] !== '"';
    return isWholeCell && (quoted === '""' || quoted === '"NULL"') ? `"${MARK}${quoted.slice(1)}` : quoted;
  });
  return Buffer.from(marked, 'latin1');
}

function unmarked(row: number, cells: string[]): CsvRecord {
  const literal: number[] = [];
  cells.forEach((cell, at) => {
    if (!cell.startsWith(MARK)) return;
    literal.push(at);
    cells[at] = cell.slice(1);
  });
  return { row, cells, literal };
}

function refuseExcess(row: number, info: Info): void {
  if (info.records > MAX_ROWS) {
    throw errors.malformedCsv(row, `is past the limit of ${MAX_ROWS} rows`, 'Load the file in parts.');
  }
  if (info.invalid_field_length > MAX_UNEVEN_ROWS) {
    throw errors.malformedCsv(
      row,
      `follows ${MAX_UNEVEN_ROWS} rows that differ in length from the first`,
      'Give every row the same number of cells.',
    );
  }
}

function quotingError(error: CsvError, firstRow: number): ApiError {
  const fault = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote that is never closed' : 'a stray quote';
  return errors.malformedCsv(
    firstRow + Number(error.records) + Number(error.empty_lines),
    `has ${fault} in cell ${Number(error.index) + 1}`,
    'Put the whole cell in double quotes, with no space outside them, and double each quote inside it.',
  );
}

export function raggedRowError({ row, cells }: CsvRecord, width: number): ApiError {
  return errors.malformedCsv(
    row,
    `has ${cells.length} ${cells.length === 1 ? 'cell' : 'cells'}, but the header has ${width}`,
    'Give each row one cell for each header, and put double quotes around a value that holds the delimiter.',
  );
}

export function missingHeaderError(): ApiError {
  return errors.malformedCsv(1, 'is missing', 'Begin with a row of column names.');
}

export function refuseRepeatedKeys(keys: readonly string[], row: number): void {
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(key)) {
      throw errors.malformedCsv(row, `names the column ${JSON.stringify(key)} twice`, 'Remove one of the two.');
    }
    seen.add(key);
  }
}
