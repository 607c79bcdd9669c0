import type { Attribute } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import { readPlainCsv, readSpreadsheetCsv } from '../csv';
import type { ParsedMediaType } from '../media-type';
import { parseQueryString } from '../query-string';
import { decodeText } from './charset';
import { describeRows, type JsonRows } from './json';

export const JSON_BODY = 'application/json';
export const FORM_BODY = 'application/x-www-form-urlencoded';

/** A form percent-encodes these characters. */
const JSON_START = /^\s*(?:\[\s*)?\{\s*"/;

export interface BodyRows extends JsonRows {
  readonly textual: boolean;
}

export interface BodyContext {
  readonly contentType: ParsedMediaType;
  /** The keys to read, when the `columns` parameter names them. */
  readonly columns?: readonly string[];
  /** What a spreadsheet's headers and cells are matched against. Absent when CSV is read strictly. */
  readonly spreadsheetColumns?: () => readonly Attribute[];
}

export function bodyText(body: Buffer, { parameters }: ParsedMediaType): string {
  return decodeText(body, parameters.get('charset'));
}

export function formFields(text: string): ReturnType<typeof parseQueryString> {
  // `curl -d` declares a form unless told otherwise.
  if (JSON_START.test(text)) {
    throw errors.invalidBody(
      `The body looks like JSON, but its type is ${FORM_BODY}`,
      `Send Content-Type: ${JSON_BODY}.`,
    );
  }
  return parseQueryString(text);
}

function fromForm(text: string): JsonRows {
  const fields = new Map(formFields(text).map(([name, value]) => [name, value ?? '']));
  return { json: JSON.stringify(Object.fromEntries(fields)), shape: 'object', keys: [...fields.keys()], count: 1 };
}

function fromCsv(body: Buffer, { contentType: { parameters }, columns, spreadsheetColumns }: BodyContext): BodyRows {
  const charset = parameters.get('charset');
  const rows = spreadsheetColumns
    ? readSpreadsheetCsv(body, { charset, parameters, columns: spreadsheetColumns(), only: columns })
    : readPlainCsv(body, charset);
  return { ...rows, shape: 'array', textual: spreadsheetColumns !== undefined };
}

/** Turns a JSON, CSV or form body into one JSON text for PostgreSQL, and finds the keys of its rows. */
export function readRows(body: Buffer, context: BodyContext): BodyRows {
  const { contentType, columns } = context;
  switch (contentType.type) {
    case JSON_BODY:
      return { ...describeRows(bodyText(body, contentType), columns === undefined), textual: false };
    case FORM_BODY:
      return { ...fromForm(bodyText(body, contentType)), textual: false };
    case 'text/csv':
      return fromCsv(body, context);
    default:
      throw errors.invalidBody(
        `Cannot read rows from a body of type ${contentType.type}`,
        `Send ${JSON_BODY}, text/csv or ${FORM_BODY}.`,
      );
  }
}
