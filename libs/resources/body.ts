import { type Json, jsonText, type Payload } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { parseDocument } from '@rowgate/json-query';
import { decodeText, inspectJson, isObject, parseMediaType } from '@rowgate/postgrest';
import type { Context } from './context';
import type { Resource } from './model';

/** Columns whose values the path gives. */
export type PathValues = ReadonlyMap<string, string>;

/** The body is JSON whatever its declared type, since `curl -d` declares a form. An empty one is an empty object. */
export function bodyText({ request: { body, headers } }: Context): string {
  const charset = parseMediaType(headers['content-type'] ?? 'application/json').parameters.get('charset');
  return decodeText(body, charset).trim() || '{}';
}

function withPathValues(text: string, fixed: PathValues): string {
  const { json } = parseDocument(text);
  for (const row of (Array.isArray(json) ? json : [json]) as Map<string, Json>[]) {
    for (const [column, value] of fixed) {
      const given = row.get(column);
      if (given !== undefined && given !== value && jsonText(given) !== value) {
        throw errors.invalidBody(`"${column}" differs between the body and the path`, 'Leave it out of the body.');
      }
      row.set(column, value);
    }
  }
  return jsonText(json);
}

/** A key that only some rows have gets its column's default in the others. */
export function readPayload(context: Context, resource: Resource, fixed: PathValues = new Map()): Payload {
  const text = bodyText(context);
  const document = inspectJson(text);
  const rows: unknown[] = Array.isArray(document) ? document : [document];
  if (!rows.every(isObject)) throw errors.invalidBody('The body must be a JSON object or an array of objects');

  const keys = new Set(rows.flatMap((row) => Object.keys(row)));
  const key = resource.primaryKey.find((name) => keys.has(name));
  if (key !== undefined && !context.options.settings.allowPrimaryKeysInInput) throw errors.primaryKeyInInput(key);
  return {
    json: context.values.add(fixed.size === 0 ? text : withPathValues(text, fixed)),
    shape: Array.isArray(document) ? 'array' : 'object',
    columns: [...new Set([...keys, ...fixed.keys()])].sort(),
    missingDefault: rows.some((row) => Object.keys(row).length < keys.size),
    textual: false,
  };
}
