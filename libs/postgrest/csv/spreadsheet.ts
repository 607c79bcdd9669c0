import type { Attribute } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { Paced } from '@rowgate/parsing';
import { decodeLeniently, REPLACEMENT_CHARACTER } from '../body/charset';
import { matchColumns } from './column-names';
import { type DecimalMark, type MediaParameters, readDialect } from './dialect';
import { chosenFields, type Field, namedFields } from './fields';
import { findLayout, type Layout } from './layout';
import { markShownBy, numberStyle } from './numbers';
import { type CsvRecord, forEachRecord, raggedRowError } from './records';
import { type CsvRows, RowWriter } from './rows';
import { type CellReader, cellReader, isNumeric } from './values';

export interface SpreadsheetOptions {
  readonly charset: string | undefined;
  readonly firstRowOnly: boolean;
  /** Of the Content-Type, by lower-case name. */
  readonly parameters: MediaParameters;
  /** The table's columns, or the function's parameters. */
  readonly columns: readonly Attribute[];
  /** The request's `columns=` list. Other headers are ignored. */
  readonly only?: readonly string[] | undefined;
}

/** Reads CSV as people and their spreadsheets save it, and refuses whatever has two readings. */
export function* readSpreadsheetCsv(bytes: Buffer, options: SpreadsheetOptions): Paced<CsvRows> {
  const { charset, parameters, columns, only } = options;
  const dialect = readDialect(parameters);
  const { text, encoding, fault } = yield* decodeLeniently(bytes, charset);
  if (fault && !text.includes(REPLACEMENT_CHARACTER)) throw fault;

  const match = matchColumns(columns);
  const layout = yield* findLayout(text, dialect.delimiter, match);
  const named = namedFields(layout, match);
  const forEachRow = dataRecords(layout, named, only !== undefined);
  if (fault) {
    yield* forEachRow((record) => refuseUndecodable(record, named, encoding));
    throw fault;
  }

  const fields = chosenFields(named, only, layout.headerRow);
  const { count, marks } = yield* survey(forEachRow, fields);
  const numbers = numberStyle(marks, layout.delimiter, dialect.decimal);
  const readers = fields.map((field) => ({ ...field, read: cellReader(field.type, numbers, dialect.dates) }));
  const keys = fields.map(({ name }) => name);
  const writer = new RowWriter(keys, count, options.firstRowOnly);
  yield* forEachRow((record) => writer.add(record.row, readValues(record, readers)));
  return writer.finish();
}

/** Goes through the file's rows. To do that twice costs less than to keep millions of cells. */
type RowVisitor = (visit: (record: CsvRecord) => void) => Paced<void>;

function dataRecords(layout: Layout, fields: readonly Field[], ignoreUnnamed: boolean): RowVisitor {
  const { delimiter, spaced, header, headerRow, data } = layout;
  const named = new Set(fields.map(({ position }) => position));
  const width = (fields.at(-1)?.position ?? 0) + 1;
  // With one column, an empty line is how a null is written.
  const skipBlank = fields.length > 1;
  const options = { delimiter, spaced, firstRow: headerRow + 1, skipEmptyLines: skipBlank, withHeader: false };

  const refuseMisfit = (record: CsvRecord): void => {
    const stray = record.cells.findIndex((cell, at) => !named.has(at) && cell.trim() !== '');
    const beyondHeader = record.cells.findLastIndex((cell) => cell.trim() !== '') >= header.length;
    if (record.cells.length < width || beyondHeader) throw raggedRowError(record, header.length);
    if (stray >= 0 && !ignoreUnnamed) {
      throw errors.malformedCsv(
        record.row,
        `has a value in cell ${stray + 1}, which has no header`,
        'Name that column in the header, or list the columns to load in ?columns=.',
      );
    }
  };
  return (visit) =>
    forEachRecord(data, options, (record) => {
      if (skipBlank && isBlank(record, width)) return;
      if (record.cells.length !== width || fields.length !== width) refuseMisfit(record);
      visit(record);
    });
}

/** Spaces are values in a full row, and nothing in a short one. */
function isBlank({ cells, literal }: CsvRecord, width: number): boolean {
  return !literal && cells.every((cell) => (cells.length < width ? cell.trim() : cell) === '');
}

function refuseUndecodable({ row, cells }: CsvRecord, fields: readonly Field[], encoding: string): void {
  const field = fields.find(({ position }) => cells[position]?.includes(REPLACEMENT_CHARACTER));
  if (field) throw errors.undecodableBody(encoding, { row, column: field.name });
}

/** Counts the rows, and finds the decimal marks that their numbers use. */
function* survey(forEachRow: RowVisitor, fields: readonly Field[]): Paced<{ count: number; marks: Set<DecimalMark> }> {
  const numeric = fields.filter(({ type }) => isNumeric(type));
  const found = { count: 0, marks: new Set<DecimalMark>() };
  yield* forEachRow(({ cells }) => {
    found.count++;
    for (const { position } of numeric) {
      const mark = markShownBy(cells[position] ?? '');
      if (mark) found.marks.add(mark);
    }
  });
  return found;
}

function readValues(
  { row, cells, literal }: CsvRecord,
  readers: readonly (Field & { read: CellReader })[],
): (string | null)[] {
  return readers.map(({ position, name, read }) => {
    const cell = cells[position] ?? '';
    if ((cell === '' || cell === 'NULL') && !literal?.has(position)) return null;
    const value = read(cell);
    if (value === null || typeof value === 'string') return value;
    throw errors.unreadableCsvCell({ row, column: name }, cell, value.problem, value.hint);
  });
}
