import { type ApiError, errors } from '@rowgate/errors';
import { CsvError, type Options, parse } from 'csv-parse/sync';

export const LINE_ENDS = ['\r\n', '\n', '\r'];

export interface CsvRecord {
  /** As a spreadsheet numbers it. */
  readonly row: number;
  readonly cells: readonly string[];
  /** The positions of cells that would mean null, had they not been quoted. */
  readonly literal: readonly number[];
}

export interface RecordOptions {
  readonly delimiter: string;
  readonly firstRow: number;
  readonly skipEmptyLines: boolean;
}

/** Hands over each record as it is read, so that the first bad one ends the work. */
export function forEachRecord(csv: Buffer, options: RecordOptions, visit: (record: CsvRecord) => void): void {
  let literal: number[] = [];
  const noteQuoting: Options['cast'] = (value, field) => {
    if (field.quoting && (value === '' || value === 'NULL')) literal.push(field.index);
    return value;
  };
  try {
    parse(csv, {
      delimiter: options.delimiter,
      record_delimiter: LINE_ENDS,
      relax_column_count: true,
      skip_empty_lines: options.skipEmptyLines,
      // A cast slows every cell down, and most files have no use for it.
      cast: csv.includes('""') || csv.includes('"NULL"') ? noteQuoting : false,
      on_record: (cells, info) => {
        visit({ row: options.firstRow + info.records + info.empty_lines - 1, cells, literal });
        literal = [];
        return null;
      },
    });
  } catch (error) {
    throw error instanceof CsvError ? quotingError(error, options.firstRow) : error;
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
