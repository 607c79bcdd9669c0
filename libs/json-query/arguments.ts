import { type Arguments, type Json, jsonText, type JsonValue, type Values } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { checkKeyCount, childPath, JsonReader, MAX_ELEMENTS, objectText, type Paced } from '@rowgate/parsing';
import { DocumentNode } from './document-node';
import { readTree } from './parse-document';
import { FilledSource } from './refs';

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

function* rawArgument(args: DocumentNode, type: 'text' | 'xml' | 'binary', values: Values): Paced<Arguments> {
  const json =
    typeof args.json === 'string'
      ? args.json
      : yield* readTree(new JsonReader(jsonText(args.json), undefined, args.path), { maxElements: MAX_ELEMENTS });
  const given = new DocumentNode(json, args.path);
  const [only] = Array.isArray(json) && json.length === 1 ? given.items() : [];
  const text = (only ?? given).string();
  if (type !== 'binary') return { kind: 'raw', type, value: values.add(text) };
  if (!BASE64.test(text) || text.length % 4 !== 0) args.fail('expected base64');
  return { kind: 'raw', type: 'bytea', value: values.add(Buffer.from(text, 'base64')) };
}

/** Too large to build, which only a JSON parameter can do without. */
function unbuilt(text: string, path: string): JsonValue {
  return {
    text,
    path,
    get json(): Json {
      throw errors.tooManyElements(MAX_ELEMENTS, path);
    },
  };
}

/** The items of the array in hand, or else the value in hand alone, as the arguments in their order. */
export function* positionalArguments(reader: JsonReader, root: string, values: Values): Paced<Arguments> {
  const isList = reader.token === 'array';
  const slots: number[] = [];
  let built = 0;
  while (isList ? reader.next() : slots.length === 0) {
    const path = isList ? childPath(root, slots.length) : root;
    const before = reader.elements;
    const text = yield* reader.skip();
    const inside = reader.elements - before;
    if (built + inside > MAX_ELEMENTS) {
      slots.push(values.add(unbuilt(text, path)));
    } else {
      built += inside;
      slots.push(values.add(text === 'null' ? null : new DocumentNode(yield* readTree(new JsonReader(text)), path)));
    }
    checkKeyCount({ size: slots.length });
    if (reader.isDue()) yield;
  }
  return { kind: 'positional', values: slots };
}

/** The arguments of a JSON object, which a function with one unnamed parameter may take whole. */
export function namedArguments(text: string, names: Iterable<string>, values: Values): Arguments {
  const columns = [...names].sort();
  const payload = { json: values.add(text), shape: 'object', columns, missingDefault: false, textual: false } as const;
  return { kind: 'json', whole: true, payload };
}

/** Reads `args`, `paramsType` and `inputType`. */
export function* parseArguments(node: DocumentNode, values: Values): Paced<Arguments> {
  const inputType = node.optional('inputType')?.oneOf(['json', 'text', 'binary', 'xml'] as const) ?? 'json';
  const paramsType = node.optional('paramsType')?.oneOf(['named', 'positional']);
  if (inputType !== 'json') return yield* rawArgument(node.required('args'), inputType, values);

  const args = node.optional('args') ?? new DocumentNode(paramsType === 'positional' ? [] : new Map());
  const text = jsonText(args.json);
  const reader = new JsonReader(text);
  if (paramsType === 'positional' || (paramsType === undefined && reader.token === 'array')) {
    if (reader.token !== 'array') args.fail('expected an array');
    return yield* positionalArguments(reader, args.path, values);
  }
  if (reader.token !== 'object') args.fail('expected an object');
  const members = yield* reader.members();
  if (!(args.json instanceof FilledSource)) return namedArguments(text, members.keys(), values);
  checkKeyCount(members);
  const filled = args.json.fill(members, () => args.path);
  return namedArguments(objectText(filled), filled.keys(), values);
}
