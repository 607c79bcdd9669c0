import type { Arguments, Query } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { DOCUMENT_RULES, namedArguments, positionalArguments } from '@rowgate/json-query';
import { JsonReader, type Paced } from '@rowgate/parsing';
import { bodyText } from './body';
import { ARRAY, type Context } from './context';
import { readParameters } from './parameters';
import { selectItems } from './selection';

/** An object names its arguments, an array lists them, and any other value is the only one. */
function* readArguments(context: Context): Paced<Arguments> {
  const { values } = context;
  const text = yield* bodyText(context);
  const reader = new JsonReader(text, DOCUMENT_RULES);
  if (reader.token !== 'object') return yield* positionalArguments(reader, '$', values);
  return namedArguments(text, (yield* reader.members()).keys(), values);
}

export function* callFunction(context: Context, name: string): Paced<Query> {
  if (context.request.method !== 'POST') throw errors.methodNotAllowed(context.request.method);
  const result = { name, primaryKey: [], columns: [], embeds: [] };
  const items = selectItems(context, result, readParameters(context, result, { words: ['fields', 'select'] }));
  return context.query({
    kind: 'call',
    ...context.target(name, { items, where: [], order: [] }, ARRAY),
    arguments: yield* readArguments(context),
    readOnly: false,
    countsRows: false,
  });
}
