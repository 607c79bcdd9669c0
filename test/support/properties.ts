import fc from 'fast-check';

export const of = fc.constantFrom;
export const sequence = (pieces: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(pieces, { maxLength }).map((parts) => parts.join(''));

export const SIGNS = [
  '"',
  "'",
  '\\',
  ';',
  '--',
  '/*',
  '$1',
  '$$',
  '(',
  ')',
  ',',
  '.',
  ':',
  '::',
  '->',
  '->>',
  '!',
  '*',
  '{',
  '}',
  '[]',
  ' ',
  '%',
  'é',
];
const WORDS = [
  'id',
  'name',
  'spec',
  'ports',
  'crews',
  'label',
  'eq',
  'in',
  'is',
  'not',
  'or',
  'fts',
  'any',
  'null',
  'desc',
  'inner',
  'sum()',
  'count',
  'text',
  '...',
  '0',
  '-1',
  '9'.repeat(20),
];
export const soup = sequence(
  fc.oneof(of(...SIGNS, '\0', '\n'), of(...WORDS), of(...WORDS), fc.string({ unit: 'binary', maxLength: 2 })),
  7,
);

/** Numbers that JavaScript cannot hold travel as strings with this mark, and are unquoted when a document is written. */
const RAW = 'raw number ';
const NUMBERS = ['0', '-0', '-1', '1.5', '1e-46', '1e39', '1e400', '-1e-400', '2147483648', '9'.repeat(20)];
const NAMES = ['', '*', '$', '__proto__', 'constructor', 'toString', '\0', '\ud800', 'é'.repeat(40), 'x'.repeat(300)];
const oddValue = fc.oneof(
  of(...NUMBERS.map((digits) => RAW + digits)),
  of<unknown>(null, true, [], {}, [[]], [null], [{}]),
  of(...NAMES),
  soup,
);

type Entry = [parent: Record<string, unknown>, key: string];

function entriesOf(value: unknown): Entry[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, child]): Entry[] => [[value as Entry[0], key], ...entriesOf(child)]);
}

const put = (parent: object, key: string, value: unknown) =>
  Object.defineProperty(parent, key, { value, enumerable: true, configurable: true, writable: true });

/** The JSON of good documents with a few parts replaced, renamed, dropped or brought in from the others. */
export function spoiled(documents: object[]): fc.Arbitrary<string> {
  const parts = documents.flatMap(entriesOf);
  const change = fc.record({
    at: fc.noBias(fc.nat()),
    how: of('replace', 'replace', 'add', 'rename', 'drop'),
    key: fc.oneof(of(...parts.map(([, key]) => key)), of(...NAMES)),
    value: fc.oneof(oddValue, of(...parts.map(([parent, key]) => parent[key]))),
  });
  const copy = <Value>(value: Value) => JSON.parse(JSON.stringify(value ?? null)) as Value;
  return fc.tuple(of(...documents), fc.array(change, { minLength: 1, maxLength: 2 })).map(([original, changes]) => {
    const document = copy(original);
    for (const { at, how, key, value } of changes) {
      const entries = entriesOf(document);
      const [parent, old] = entries[at % entries.length] ?? [document as Entry[0], key];
      if (how === 'replace') put(parent, old, copy(value));
      if (how === 'add' || how === 'rename') put(parent, key, copy(how === 'add' ? value : parent[old]));
      if (how === 'drop' || how === 'rename') Reflect.deleteProperty(parent, old);
    }
    return JSON.stringify(document).replace(new RegExp(`"${RAW}([^"]+)"`, 'g'), '$1');
  });
}

/** A fixed seed and few runs. To explore, set PROPERTY_SEED, and PROPERTY_SCALE to multiply the runs. */
export const runs = (seed: number, count: number) => ({
  seed: seed + Number(process.env.PROPERTY_SEED ?? 0),
  numRuns: count * Number(process.env.PROPERTY_SCALE ?? 1),
});

/** Whatever was sent, the server is not at fault, and a refusal has the shape of every error. */
export function expectNoFault(request: unknown, { status, body }: { status: number; body: object }) {
  expect({ request, body, fault: status >= 500 }).toMatchObject({ fault: false });
  if (status >= 400) expect(Object.keys(body)).toEqual(['code', 'message', 'details', 'hint']);
}
