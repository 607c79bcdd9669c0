import type { Arguments, Query } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { parseDocument } from '@rowgate/json-query';
import { bodyText } from './body';
import { ARRAY, type Context } from './context';
import { readParameters } from './parameters';
import { selectItems } from './selection';

/** An object names its arguments, an array lists them, and any other value is the only one. */
function readArguments(context: Context): Arguments {
  const { values } = context;
  const text = bodyText(context);
  const node = parseDocument(text);
  if (node.json instanceof Map) {
    const columns = [...node.json.keys()].sort();
    const payload = {
      json: values.add(text),
      shape: 'object',
      columns,
      missingDefault: false,
      textual: false,
    } as const;
    return { kind: 'json', whole: true, payload };
  }
  const items = Array.isArray(node.json) ? node.items() : [node];
  return { kind: 'positional', values: items.map((item) => values.add(item.json === null ? null : item)) };
}

export function callFunction(context: Context, name: string): Query {
  if (context.request.method !== 'POST') throw errors.methodNotAllowed(context.request.method);
  const result = { name, primaryKey: [], columns: [], embeds: [] };
  const items = selectItems(context, result, readParameters(context, result, { words: ['fields', 'select'] }));
  return context.query({
    kind: 'call',
    ...context.target(name, { items, where: [], order: [] }, ARRAY),
    arguments: readArguments(context),
    readOnly: false,
    countsRows: false,
  });
}
