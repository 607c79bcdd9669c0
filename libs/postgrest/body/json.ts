import { errors } from '@rowgate/errors';
import { checkKeyCount, JsonReader, type JsonRules, MAX_ELEMENTS, type Members, type Paced } from '@rowgate/parsing';
import { scanFlatRows } from './flat-rows';

/** Parses a document of instructions into plain values, once it is known to be small enough. */
export function* parseJson(text: string): Paced<unknown> {
  const reader = new JsonReader(text);
  for (let depth = Number(reader.opens); depth > 0; depth += reader.next() ? Number(reader.opens) : -1) {
    if (reader.elements > MAX_ELEMENTS) throw errors.tooManyElements(MAX_ELEMENTS, reader.path);
    if (reader.isDue()) yield;
  }
  return JSON.parse(text) as unknown;
}

export interface JsonRows {
  /** The text as it was sent. */
  readonly json: string;
  readonly shape: 'object' | 'array';
  readonly keys: readonly string[];
  readonly count: number;
}

/** Visits the rows of a body that is one object or an array of them. */
export function* forEachRow(
  json: string,
  visit: (row: Members, index: number) => void,
  rules?: JsonRules,
): Paced<JsonRows['shape']> {
  const reader = new JsonReader(json, rules);
  const shape = reader.token === 'array' ? 'array' : 'object';
  yield* reader.rows(
    (row, index) => {
      checkKeyCount(row);
      visit(row, index);
      return undefined;
    },
    (index) => {
      if (shape === 'array') throw errors.invalidBody(`Row ${index + 1} of the body is not a JSON object`);
      throw errors.invalidBody('The body must be a JSON object or an array of objects');
    },
  );
  return shape;
}

function refuseOtherKeys(row: Members, index: number, first: Members): void {
  const odd = (from: Members, other: Members): string | undefined => {
    for (const key of from.keys()) if (!other.has(key)) return key;
    return undefined;
  };
  const extra = odd(row, first);
  const column = extra ?? (row.size === first.size ? undefined : odd(first, row));
  if (column === undefined) return;
  throw errors.unevenRows({ row: index + 1, column }, extra !== undefined);
}

/** Below this, reading costs less than making a pattern for the rows. */
const BULK_LENGTH = 400;

/** Finds the keys of a body's rows. With `sameKeys`, every row must have the same ones. */
export function* describeRows(json: string, sameKeys: boolean): Paced<JsonRows> {
  const flat = json.length < BULK_LENGTH ? undefined : yield* scanFlatRows(json);
  if (flat) return { json, shape: 'array', ...flat };

  let first: Members | undefined;
  let count = 0;
  const shape = yield* forEachRow(json, (row, index) => {
    if (first && sameKeys) refuseOtherKeys(row, index, first);
    first ??= row;
    count++;
  });
  return { json, shape, keys: [...(first?.keys() ?? [])], count };
}

/** Any JSON will do, because a function with one unnamed parameter takes it whole. An array gives its first object. */
export function* describeArguments(json: string): Paced<JsonRows> {
  const reader = new JsonReader(json);
  const isArray = reader.token === 'array';
  let goesOn = isArray && reader.next();
  const keys = reader.token === 'object' ? [...(yield* reader.members()).keys()] : [];
  while (goesOn) {
    if (reader.opens) yield* reader.skip();
    if (reader.isDue()) yield;
    goesOn = reader.next();
  }
  return { json, shape: isArray ? 'array' : 'object', keys, count: 1 };
}
