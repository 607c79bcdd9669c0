import { type ApiError, errors } from '@rowgate/errors';
import { JoinedText, MAX_ROW_KEYS, type Paced, STRIDE } from '@rowgate/parsing';

const MAX_ROWS = 250_000;
const MAX_UNEVEN_ROWS = 10_000;

const [LINE_FEED, RETURN, SPACE, QUOTE] = [10, 13, 32, 34];

export interface CsvRecord {
  /** As a spreadsheet numbers it. */
  readonly row: number;
  readonly cells: readonly string[];
  /** The positions of cells that would mean null, had they not been quoted. */
  readonly literal?: ReadonlySet<number>;
}

export interface RecordOptions {
  /** One character. */
  readonly delimiter: string;
  /** One space after a delimiter belongs to the delimiter. */
  readonly spaced: boolean;
  readonly firstRow: number;
  readonly skipEmptyLines: boolean;
  /** The first record is the header, which counts against no limit of rows. */
  readonly withHeader: boolean;
}

/**
 * Reads RFC 4180 with any line ends. The CSV libraries can neither pause inside a record nor, at a bearable cost,
 * tell a quoted cell from a bare one.
 */
class RecordReader {
  private position = 0;
  private pauseAt = STRIDE;
  private row: number;
  private readonly delimiter: number;

  constructor(
    private readonly text: string,
    private readonly options: RecordOptions,
  ) {
    this.row = options.firstRow;
    this.delimiter = options.delimiter.charCodeAt(0);
  }

  *forEach(visit: (record: CsvRecord) => void): Paced<void> {
    const { text, options } = this;
    for (; this.position < text.length; this.row++) {
      if (!options.skipEmptyLines || !this.atLineEnd()) visit(yield* this.record());
      this.position += text.startsWith('\r\n', this.position) ? 2 : 1;
      if (this.isDue()) yield;
    }
  }

  private *record(): Paced<CsvRecord> {
    const { text, row } = this;
    const cells: string[] = [];
    let literal: Set<number> | undefined;
    for (;;) {
      const isQuoted = text.charCodeAt(this.position) === QUOTE;
      const cell = isQuoted ? (this.simplyQuoted() ?? (yield* this.quoted(cells.length))) : this.bare();
      if (isQuoted && (cell === '' || cell === 'NULL')) (literal ??= new Set()).add(cells.length);
      if (cells.push(cell) > MAX_ROW_KEYS) {
        throw errors.malformedCsv(row, `is past the limit of ${MAX_ROW_KEYS} cells`, 'Check the ends of its lines.');
      }
      if (this.atLineEnd()) return { row, cells, literal };
      if (text.charCodeAt(this.position++) !== this.delimiter) throw quotingError(row, 'a stray quote', cells.length);
      if (this.options.spaced && text.charCodeAt(this.position) === SPACE) this.position++;
      if (this.isDue()) yield;
    }
  }

  private bare(): string {
    const { text, delimiter, position: start } = this;
    let end = start;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === delimiter || code === LINE_FEED || code === RETURN || code === QUOTE) break;
    }
    this.position = end;
    return text.slice(start, end);
  }

  /** The usual quoted cell, which has no quote inside. */
  private simplyQuoted(): string | undefined {
    const { text, position } = this;
    const end = text.indexOf('"', position + 1);
    if (end < 0 || text.charCodeAt(end + 1) === QUOTE) return undefined;
    this.position = end + 1;
    return text.slice(position + 1, end);
  }

  private *quoted(cellsBefore: number): Paced<string> {
    const { text } = this;
    const parts = new JoinedText('"');
    do {
      const end = text.indexOf('"', this.position + 1);
      if (end < 0) throw quotingError(this.row, 'a quote that is never closed', cellsBefore + 1);
      parts.add(text.slice(this.position + 1, end));
      this.position = end + 1;
      if (this.isDue()) yield;
    } while (text.charCodeAt(this.position) === QUOTE);
    return parts.between('', '');
  }

  private atLineEnd(): boolean {
    const code = this.text.charCodeAt(this.position);
    return code === LINE_FEED || code === RETURN || this.position >= this.text.length;
  }

  private isDue(): boolean {
    if (this.position < this.pauseAt) return false;
    this.pauseAt = this.position + STRIDE;
    return true;
  }
}

/** Hands over each record as it is read, so that the first bad one ends the work and none need be kept. */
export function forEachRecord(text: string, options: RecordOptions, visit: (record: CsvRecord) => void): Paced<void> {
  const hasNul = text.includes('\0');
  let rows = options.withHeader ? -1 : 0;
  let uneven = 0;
  let width: number | undefined;
  return new RecordReader(text, options).forEach((record) => {
    const { row, cells } = record;
    if (++rows > MAX_ROWS) {
      throw errors.malformedCsv(row, `is past the limit of ${MAX_ROWS} rows`, 'Load the file in parts.');
    }
    if (cells.length !== (width ??= cells.length) && ++uneven > MAX_UNEVEN_ROWS) {
      throw errors.malformedCsv(
        row,
        `follows ${MAX_UNEVEN_ROWS} rows that differ in length from the first`,
        'Give every row the same number of cells.',
      );
    }
    if (hasNul && cells.some((cell) => cell.includes('\0'))) {
      throw errors.malformedCsv(row, 'has a NUL character, which PostgreSQL cannot store', 'Remove it.');
    }
    visit(record);
  });
}

function quotingError(row: number, fault: string, cell: number): ApiError {
  return errors.malformedCsv(
    row,
    `has ${fault} in cell ${cell}`,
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
