import { defineError } from '../api-error';

const DECLARE_CHARSET =
  'Save it as UTF-8, or name its encoding in the Content-Type header, such as "; charset=windows-1252".';

/** A place in a body. Rows count from 1, and in CSV as a spreadsheet shows them. */
export interface RowPlace {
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
  (encoding: string, place: RowPlace | { readonly line: number; readonly character: number }) => ({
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
  (place: RowPlace, value: string, problem: string, hint: string) => ({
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

const NOT_JSON = { code: 'PGRST102', status: 400 } as const;

export const emptyBody = defineError({ ...NOT_JSON, meaning: 'The body is empty where JSON is needed.' }, () => ({
  message: 'The body is empty, and JSON was expected',
}));

export const invalidJson = defineError(
  { ...NOT_JSON, meaning: 'The body breaks the grammar of JSON.' },
  (found: string, position: number) => ({
    message: `The body is not valid JSON: unexpected ${excerpt(found)} at position ${position}`,
  }),
);

export const unfinishedJson = defineError({ ...NOT_JSON, meaning: 'The JSON of the body is cut short.' }, () => ({
  message: 'The body is not valid JSON: it ends too early',
}));

export const undeclaredCsv = defineError(
  { code: 'PGRST102', status: 400, meaning: 'The body is CSV, and its Content-Type does not say so.' },
  (declared: string | undefined) => ({
    message: `The body looks like CSV, but ${declared ? `its type is ${declared}` : 'it has no Content-Type'}`,
    hint: 'Send Content-Type: text/csv. With curl, use --data-binary @file, because -d drops the line ends.',
  }),
);

export const tooManyKeys = defineError(
  { code: 'RG120', status: 400, meaning: 'The rows of a body, or a form, have more keys than the limit.' },
  (limit: number) => ({
    message: `The body passes the limit of ${limit} keys in its rows, or fields in a form`,
    hint: 'Give a row one key for each column. Send several rows as a JSON array or as CSV.',
  }),
);

export const unevenRows = defineError(
  { code: 'PGRST102', status: 400, meaning: 'A row of a JSON body has other keys than the first.' },
  (place: RowPlace, isExtra: boolean) => ({
    message: `Row ${place.row} of the body has other keys than the first row: it ${isExtra ? 'adds' : 'lacks'} ${excerpt(place.column)}`,
    details: place,
    hint: 'Give every row the same keys, or list the columns to write in ?columns=.',
  }),
);
