import { decodeText } from '../body/charset';
import { forEachRecord, missingHeaderError, raggedRowError, refuseRepeatedKeys } from './records';
import { type CsvRows, toCsvRows } from './rows';

/** PostgREST's dialect: a header row, commas, `NULL` for null, and an empty cell for the empty string. */
export function readPlainCsv(bytes: Buffer, charset: string | undefined): CsvRows {
  const keys: string[] = [];
  const rows: (string | null)[][] = [];
  const csv = Buffer.from(decodeText(bytes, charset));

  forEachRecord(csv, { delimiter: ',', firstRow: 1, skipEmptyLines: true }, (record) => {
    if (keys.length === 0) {
      refuseRepeatedKeys(record.cells, record.row);
      for (const name of record.cells) keys.push(name);
    } else if (record.cells.length === keys.length) {
      rows.push(record.cells.map((cell) => (cell === 'NULL' ? null : cell)));
    } else {
      throw raggedRowError(record, keys.length);
    }
  });
  if (keys.length === 0) throw missingHeaderError();
  return toCsvRows(keys, rows);
}
