export { readPlainCsv } from './plain';
export type { CsvRows } from './rows';
export { readSpreadsheetCsv, type SpreadsheetOptions } from './spreadsheet';
