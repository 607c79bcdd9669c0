import { defineError } from '../api-error';

const DECLARE_CHARSET =
  'Save it as UTF-8, or name its encoding in the Content-Type header, such as "; charset=windows-1252".';

/** A place in a CSV body. Rows count from 1, as a spreadsheet shows them. */
export interface CsvPlace {
  readonly row: number;
  readonly column: string;
}

function excerpt(value: string): string {
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

export const unknownCharset = defineError(
  { code: 'PGRST102', status: 400, meaning: 'The Content-Type header names an unknown character set.' },
  (charset: string) => ({ message: `The charset ${excerpt(charset)} is not known`, hint: DECLARE_CHARSET }),
);

export const undecodableBody = defineError(
  { code: 'PGRST102', status: 400, meaning: 'The body has bytes that are not text in its character set.' },
  (encoding: string, place: CsvPlace | { readonly line: number; readonly character: number }) => ({
    message:
      'row' in place
        ? `Row ${place.row}, column ${excerpt(place.column)} is not valid ${encoding}`
        : `The body is not valid ${encoding} at line ${place.line}, character ${place.character}`,
    details: place,
    hint: DECLARE_CHARSET,
  }),
);

export const malformedCsv = defineError(
  { code: 'PGRST102', status: 400, meaning: 'The rows or the header of a CSV body cannot be made out.' },
  (row: number, problem: string, hint: string) => ({
    message: `Row ${row} of the CSV ${problem}`,
    details: { row },
    hint,
  }),
);

export const unreadableCsvCell = defineError(
  { code: 'PGRST102', status: 400, meaning: 'A CSV cell is ambiguous, or is no value of its column.' },
  (place: CsvPlace, value: string, problem: string, hint: string) => ({
    message: `Row ${place.row}, column ${excerpt(place.column)}: ${excerpt(value)} ${problem}`,
    details: place,
    hint,
  }),
);

export const badCsvParameter = defineError(
  { code: 'PGRST102', status: 400, meaning: 'A parameter of the CSV Content-Type has a value that it cannot take.' },
  (name: string, value: string, allowed: readonly string[]) => ({
    message: `The Content-Type parameter ${name} cannot be ${excerpt(value)}`,
    hint: `Use one of: ${allowed.join(', ')}.`,
  }),
);
