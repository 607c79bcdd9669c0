import type { Arguments, Values } from '@rowgate/ast';
import { inspectJson, isObject } from './body/json';
import { toPayload } from './body/payload';
import { type BodyContext, bodyText, FORM_BODY, formFields, JSON_BODY, readRows } from './body/rows';
import type { Parameter } from './query-string';

/** Arguments from a query string or a form. Of a repeated name the last value counts, or all for a variadic. */
export function textArguments(parameters: readonly Parameter[], values: Values): Arguments {
  const byName = new Map<string, string[]>();
  for (const [name, value] of parameters) {
    const texts = byName.get(name) ?? [];
    texts.push(value ?? '');
    byName.set(name, texts);
  }
  const given = [...byName]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, texts]) => ({ name, value: values.add(texts.at(-1) ?? null), all: values.addArray(texts) }));
  return { kind: 'text', given };
}

/** Any JSON will do, because a function with one unnamed parameter takes it whole. An array gives its first object. */
function jsonArguments(text: string, values: Values, columns: readonly string[] | undefined): Arguments {
  const json = text === '' ? '{}' : text;
  const document = inspectJson(json);
  const shape = Array.isArray(document) ? 'array' : 'object';
  const first: unknown = Array.isArray(document) ? document[0] : document;
  const keys = isObject(first) ? Object.keys(first) : [];
  return {
    kind: 'json',
    whole: true,
    payload: toPayload({ json, shape, keys, count: 1, textual: false }, values, columns),
  };
}

export function bodyArguments(body: Buffer, context: BodyContext, values: Values): Arguments {
  const { contentType, columns } = context;
  switch (contentType.type) {
    case JSON_BODY:
      return jsonArguments(bodyText(body, contentType), values, columns);
    case FORM_BODY: {
      const fields = formFields(bodyText(body, contentType));
      const wanted = columns && new Set(columns);
      return textArguments(wanted ? fields.filter(([name]) => wanted.has(name)) : fields, values);
    }
    case 'text/plain':
      return { kind: 'raw', type: 'text', value: values.add(bodyText(body, contentType)) };
    case 'text/xml':
      return { kind: 'raw', type: 'xml', value: values.add(bodyText(body, contentType)) };
    case 'application/octet-stream':
      return { kind: 'raw', type: 'bytea', value: values.add(body) };
    default:
      return { kind: 'json', whole: false, payload: toPayload(readRows(body, context), values, columns) };
  }
}
