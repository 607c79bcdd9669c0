import type { Condition, Format, Insert, Query } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { Paced } from '@rowgate/parsing';
import { type PathValues, readPayload } from './body';
import { ARRAY, type Context, OBJECT } from './context';
import { readFlag } from './filters';
import type { Resource } from './model';
import { type Grammar, readParameters } from './parameters';
import { namedColumns, selectItems } from './selection';

const WORDS: Grammar['words'] = ['fields', 'select', 'returning', 'expand'];

/** With no `key`, the query string's filters pick the rows. */
function writeTarget(
  context: Context,
  resource: Resource,
  format: Format,
  key?: readonly Condition[],
): ReturnType<Context['target']> {
  const parameters = readParameters(context, resource, { words: WORDS, filters: key ? undefined : 'write' });
  const selection = { items: selectItems(context, resource, parameters), where: key ?? parameters.where, order: [] };
  const asked = namedColumns(parameters) === undefined ? 'readable' : 'rows';
  const content = context.preferences.return === 'minimal' ? 'none' : asked;
  return context.target(resource.name, selection, format, { content });
}

function conflictOf({ request: { headers } }: Context, { primaryKey, name }: Resource): Insert['onConflict'] {
  const columns = headers['x-on-conflict']?.split(',').map((column) => column.trim());
  if (!readFlag('X-Upsert', headers['x-upsert'] ?? 'false')) {
    if (columns) throw errors.invalidParameter('X-On-Conflict needs X-Upsert: true');
    return undefined;
  }
  if (!columns && primaryKey.length === 0) {
    throw errors.unusableId(name, []).with({ hint: 'Name unique columns in X-On-Conflict.' });
  }
  return { action: 'merge', columns };
}

export function* createRows(
  context: Context,
  resource: Resource,
  fixed?: PathValues,
  provided?: readonly Query[],
): Paced<Query> {
  const payload = yield* readPayload(context, resource, fixed);
  const onConflict = conflictOf(context, resource);
  // The defaults would overwrite what the rows that are already there hold.
  if (onConflict && payload.missingDefault) {
    throw errors.invalidBody('The rows of an upsert have different keys', 'Give every row the same keys.');
  }
  const target = writeTarget(context, resource, payload.shape === 'array' ? ARRAY : OBJECT, []);
  return { ...context.query({ kind: 'insert', ...target, payload, onConflict }), provided };
}

export function* updateRows(context: Context, resource: Resource, key?: readonly Condition[]): Paced<Query> {
  const payload = yield* readPayload(context, resource);
  if (context.request.body && (payload.shape === 'array' || payload.columns.length === 0)) {
    throw errors.invalidBody('The body must be one JSON object, with the columns to change');
  }
  const target = writeTarget(context, resource, key ? OBJECT : ARRAY, key);
  return context.query({ kind: 'update', ...target, payload, manyRows: false }, key && true);
}

export function deleteRow(context: Context, resource: Resource, key: readonly Condition[]): Query {
  return context.query({ kind: 'delete', ...writeTarget(context, resource, OBJECT, key) }, true);
}
