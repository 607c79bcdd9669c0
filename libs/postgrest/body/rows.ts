import type { Attribute } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { Paced } from '@rowgate/parsing';
import { type CsvRows, readPlainCsv, readSpreadsheetCsv } from '../csv';
import type { ParsedMediaType } from '../media-type';
import type { Parameter } from '../query-string';
import { decodeText } from './charset';
import { readForm } from './form';
import { describeRows, type JsonRows } from './json';

export const JSON_BODY = 'application/json';
export const FORM_BODY = 'application/x-www-form-urlencoded';

/** A form percent-encodes these characters. */
const JSON_START = /^\s*(?:\[\s*)?\{\s*"/;

/** Names between delimiters, with no `=` before the first of those, which a form would have. */
const CSV_START = /^(?:sep=([,;\t|])[^&=]*\1|"?[\p{L}_][^=&,;\t|\r\n{<]*(?:[,;\t|]|[\r\n]+\S))/u;

export interface BodyRows extends JsonRows, Partial<Pick<CsvRows, 'cells' | 'rowNumbers'>> {
  readonly textual: boolean;
}

export interface BodyContext {
  readonly contentType: ParsedMediaType;
  /** Whether the request named that type. */
  readonly declared: boolean;
  /** A function takes its arguments from the first row alone. */
  readonly firstRowOnly: boolean;
  /** The keys to read, when the `columns` parameter names them. */
  readonly columns?: readonly string[];
  /** What a spreadsheet's headers and cells are matched against. Absent when CSV is read strictly. */
  readonly spreadsheetColumns?: () => readonly Attribute[];
}

export function bodyText(body: Buffer, { parameters }: ParsedMediaType): Paced<string> {
  return decodeText(body, parameters.get('charset'));
}

const looksLikeCsv = (text: string): boolean => CSV_START.test(text.slice(0, 1024));

export function* formFields(body: Buffer, contentType: ParsedMediaType): Paced<Parameter[]> {
  const text = yield* bodyText(body, contentType);
  // `curl -d` declares a form unless told otherwise.
  if (JSON_START.test(text.slice(0, 1024))) {
    throw errors.invalidBody(
      `The body looks like JSON, but its type is ${FORM_BODY}`,
      `Send Content-Type: ${JSON_BODY}.`,
    );
  }
  if (looksLikeCsv(text)) throw errors.undeclaredCsv(FORM_BODY);
  return yield* readForm(text);
}

/** Reads a body that is taken to be JSON. If it is not, and is CSV, that is the cause to name. */
export function* readJson<Result>(
  body: Buffer,
  { contentType, declared }: BodyContext,
  read: (text: string) => Paced<Result>,
): Paced<Result> {
  const text = yield* bodyText(body, contentType);
  try {
    return yield* read(text);
  } catch (error) {
    throw looksLikeCsv(text) ? errors.undeclaredCsv(declared ? contentType.type : undefined) : error;
  }
}

function* fromForm(body: Buffer, { contentType }: BodyContext): Paced<JsonRows> {
  const fields = new Map((yield* formFields(body, contentType)).map(([name, value]) => [name, value ?? '']));
  return { json: JSON.stringify(Object.fromEntries(fields)), shape: 'object', keys: [...fields.keys()], count: 1 };
}

function* fromCsv(body: Buffer, context: BodyContext): Paced<BodyRows> {
  const { contentType, columns: only, spreadsheetColumns, firstRowOnly } = context;
  const { parameters } = contentType;
  const charset = parameters.get('charset');
  const rows = spreadsheetColumns
    ? yield* readSpreadsheetCsv(body, { charset, firstRowOnly, parameters, columns: spreadsheetColumns(), only })
    : yield* readPlainCsv(body, charset, firstRowOnly);
  return { ...rows, shape: 'array', textual: spreadsheetColumns !== undefined };
}

/** Turns a JSON, CSV or form body into one JSON text for PostgreSQL, and finds the keys of its rows. */
export function* readRows(body: Buffer, context: BodyContext): Paced<BodyRows> {
  const { contentType, columns } = context;
  switch (contentType.type) {
    case JSON_BODY: {
      const { json, shape, keys, count } = yield* readJson(body, context, (text) => describeRows(text, !columns));
      return { json, shape, keys, count, textual: false };
    }
    case FORM_BODY:
      return { ...(yield* fromForm(body, context)), textual: false };
    case 'text/csv':
      return yield* fromCsv(body, context);
    default:
      throw errors.invalidBody(
        `Cannot read rows from a body of type ${contentType.type}`,
        `Send ${JSON_BODY}, text/csv or ${FORM_BODY}.`,
      );
  }
}
