import type { Paced } from '@rowgate/parsing';
import { decodeText } from '../body/charset';
import { type CsvRecord, forEachRecord, missingHeaderError, raggedRowError, refuseRepeatedKeys } from './records';
import { type CsvRows, RowWriter } from './rows';

const DIALECT = { delimiter: ',', spaced: false, firstRow: 1, skipEmptyLines: true, withHeader: true };

/** PostgREST's dialect: a header row, commas, `NULL` for null, and an empty cell for the empty string. */
export function* readPlainCsv(bytes: Buffer, charset: string | undefined, firstRowOnly: boolean): Paced<CsvRows> {
  const text = yield* decodeText(bytes, charset);
  const { header, count } = yield* survey(text);
  const writer = new RowWriter(header.cells, count, firstRowOnly);
  yield* forEachRecord(text, DIALECT, ({ row, cells }) => {
    if (row > header.row)
      writer.add(
        row,
        cells.map((cell) => (cell === 'NULL' ? null : cell)),
      );
  });
  return writer.finish();
}

function* survey(text: string): Paced<{ header: CsvRecord; count: number }> {
  const found: { header?: CsvRecord; count: number } = { count: -1 };
  yield* forEachRecord(text, DIALECT, (record) => {
    if (!found.header) refuseRepeatedKeys(record.cells, record.row);
    const { length } = (found.header ??= record).cells;
    if (record.cells.length !== length) throw raggedRowError(record, length);
    found.count++;
  });
  if (!found.header) throw missingHeaderError();
  return { header: found.header, count: found.count };
}
