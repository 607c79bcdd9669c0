import { errors } from '@rowgate/errors';
import { scanFlatRows } from './flat-rows';

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.trim() === '') throw errors.invalidBody('The body is empty, and JSON was expected');
    throw errors.invalidBody(`The body is not valid JSON: ${(error as SyntaxError).message}`);
  }
}

export interface JsonRows {
  /** The text as it was sent. */
  readonly json: string;
  readonly shape: 'object' | 'array';
  readonly keys: readonly string[];
  readonly count: number;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** PostgreSQL parses JSON by recursion, and runs out of stack somewhere past this. */
const MAX_DEPTH = 1000;

function checkDepth(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_DEPTH) throw errors.tooComplex('levels of JSON nesting', MAX_DEPTH);
  for (const key in value) checkDepth((value as Record<string, unknown>)[key], depth + 1);
}

/** Parses a body that goes on to PostgreSQL as text. The result is for looking at its shape, never for its values. */
export function inspectJson(json: string): unknown {
  const document = parseJson(json);
  if (json.length > 2 * MAX_DEPTH) checkDepth(document, 1);
  return document;
}

/** Below this, parsing costs less than making a pattern for the rows. */
const BULK_LENGTH = 64 * 1024;

/** Finds the keys of a body's rows. With `sameKeys`, every row must have the same ones. */
export function describeRows(json: string, sameKeys: boolean): JsonRows {
  const flat = json.length < BULK_LENGTH ? undefined : scanFlatRows(json);
  if (flat) return { json, shape: 'array', ...flat };

  const document = inspectJson(json);
  if (isObject(document)) return { json, shape: 'object', keys: Object.keys(document), count: 1 };
  if (!Array.isArray(document)) throw errors.invalidBody('The body must be a JSON object or an array of objects');

  const keys = isObject(document[0]) ? Object.keys(document[0]) : [];
  for (const [index, row] of document.entries()) {
    if (!isObject(row)) throw errors.invalidBody(`Row ${index + 1} of the body is not a JSON object`);
    if (sameKeys && (Object.keys(row).length !== keys.length || !keys.every((key) => Object.hasOwn(row, key)))) {
      throw errors.invalidBody(
        `Row ${index + 1} of the body has other keys than the first row`,
        'Give every row the same keys, or list them in the "columns" parameter.',
      );
    }
  }
  return { json, shape: 'array', keys, count: document.length };
}
