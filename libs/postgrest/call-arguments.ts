import type { Arguments, Values } from '@rowgate/ast';
import type { Paced } from '@rowgate/parsing';
import { describeArguments } from './body/json';
import { toPayload } from './body/payload';
import { type BodyContext, bodyText, FORM_BODY, formFields, JSON_BODY, readJson, readRows } from './body/rows';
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

function* jsonArguments(text: string, values: Values, columns: readonly string[] | undefined): Paced<Arguments> {
  const rows = yield* describeArguments(text === '' ? '{}' : text);
  return { kind: 'json', whole: true, payload: toPayload({ ...rows, textual: false }, values, columns) };
}

export function* bodyArguments(body: Buffer, context: BodyContext, values: Values): Paced<Arguments> {
  const { contentType, columns } = context;
  switch (contentType.type) {
    case JSON_BODY:
      return yield* readJson(body, context, (text) => jsonArguments(text, values, columns));
    case FORM_BODY: {
      const fields = yield* formFields(body, contentType);
      const wanted = columns && new Set(columns);
      return textArguments(wanted ? fields.filter(([name]) => wanted.has(name)) : fields, values);
    }
    case 'text/plain':
      return { kind: 'raw', type: 'text', value: values.add(yield* bodyText(body, contentType)) };
    case 'text/xml':
      return { kind: 'raw', type: 'xml', value: values.add(yield* bodyText(body, contentType)) };
    case 'application/octet-stream':
      return { kind: 'raw', type: 'bytea', value: values.add(body) };
    default:
      return { kind: 'json', whole: false, payload: toPayload(yield* readRows(body, context), values, columns) };
  }
}
