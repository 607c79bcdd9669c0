import type { Attribute } from '@rowgate/catalog';
import { type ApiError, errors } from '@rowgate/errors';
import { decodeLeniently, REPLACEMENT_CHARACTER } from '../body/charset';
import { matchColumns } from './column-names';
import { type Dialect, type MediaParameters, readDialect } from './dialect';
import { chosenFields, type Field, namedFields } from './fields';
import { findLayout, type Layout } from './layout';
import { numberStyle } from './numbers';
import { type CsvRecord, forEachRecord, raggedRowError } from './records';
import { type CsvRows, toCsvRows } from './rows';
import { cellReader, isNumeric } from './values';

export interface SpreadsheetOptions {
  readonly charset: string | undefined;
  /** Of the Content-Type, by lower-case name. */
  readonly parameters: MediaParameters;
  /** The table's columns, or the function's parameters. */
  readonly columns: readonly Attribute[];
  /** The request's `columns=` list. Other headers are ignored. */
  readonly only?: readonly string[] | undefined;
}

/** Reads CSV as people and their spreadsheets save it, and refuses whatever has two readings. */
export function readSpreadsheetCsv(bytes: Buffer, { charset, parameters, columns, only }: SpreadsheetOptions): CsvRows {
  const dialect = readDialect(parameters);
  const { text, encoding, fault } = decodeLeniently(bytes, charset);
  if (fault && !text.includes(REPLACEMENT_CHARACTER)) throw fault;

  const match = matchColumns(columns);
  const layout = findLayout(text, dialect.delimiter, match);
  const named = namedFields(layout, match);
  const records = dataRecords(layout, named, only !== undefined);
  if (fault) throw undecodableCell(records, named, encoding) ?? fault;

  const fields = chosenFields(named, only, layout.headerRow);
  const keys = fields.map(({ name }) => name);
  return toCsvRows(keys, readValues(records, fields, { ...dialect, delimiter: layout.delimiter }));
}

function dataRecords(layout: Layout, fields: readonly Field[], ignoreUnnamed: boolean): CsvRecord[] {
  const named = new Set(fields.map(({ position }) => position));
  const width = (fields.at(-1)?.position ?? 0) + 1;
  // With one column, an empty line is how a null is written.
  const skipBlank = fields.length > 1;
  const records: CsvRecord[] = [];

  const delimiter = layout.spaced ? [`${layout.delimiter} `, layout.delimiter] : layout.delimiter;
  const options = { delimiter, firstRow: layout.headerRow + 1, skipEmptyLines: skipBlank };
  forEachRecord(layout.data, options, (record) => {
    if (skipBlank && isBlank(record, width)) return;
    const stray = record.cells.findIndex((cell, at) => !named.has(at) && cell.trim() !== '');
    const beyondHeader = record.cells.findLastIndex((cell) => cell.trim() !== '') >= layout.header.length;
    if (record.cells.length < width || beyondHeader) throw raggedRowError(record, layout.header.length);
    if (stray >= 0 && !ignoreUnnamed) {
      throw errors.malformedCsv(
        record.row,
        `has a value in cell ${stray + 1}, which has no header`,
        'Name that column in the header, or list the columns to load in ?columns=.',
      );
    }
    records.push(record);
  });
  return records;
}

/** Spaces are values in a full row, and nothing in a short one. */
function isBlank({ cells, literal }: CsvRecord, width: number): boolean {
  return literal.length === 0 && cells.every((cell) => (cells.length < width ? cell.trim() : cell) === '');
}

function undecodableCell(records: CsvRecord[], fields: Field[], encoding: string): ApiError | undefined {
  for (const { row, cells } of records) {
    const field = fields.find(({ position }) => cells[position]?.includes(REPLACEMENT_CHARACTER));
    if (field) return errors.undecodableBody(encoding, { row, column: field.name });
  }
  return undefined;
}

function readValues(
  records: readonly CsvRecord[],
  fields: readonly Field[],
  dialect: Dialect & { readonly delimiter: string },
): (string | null)[][] {
  const numeric = fields.filter(({ type }) => isNumeric(type));
  const numberCells = numeric.flatMap(({ position }) => records.map(({ cells }) => cells[position] ?? ''));
  const numbers = numberStyle(numberCells, dialect.delimiter, dialect.decimal);
  const readers = fields.map((field) => ({ ...field, read: cellReader(field.type, numbers, dialect.dates) }));

  return records.map(({ row, cells, literal }) =>
    readers.map(({ position, name, read }) => {
      const cell = cells[position] ?? '';
      if ((cell === '' || cell === 'NULL') && !literal.includes(position)) return null;
      const value = read(cell);
      if (value === null || typeof value === 'string') return value;
      throw errors.unreadableCsvCell({ row, column: name }, cell, value.problem, value.hint);
    }),
  );
}
