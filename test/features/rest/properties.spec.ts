import fc from 'fast-check';
import { serialize } from 'pg-protocol';
import { HARBOUR } from './harbour';
import { inBothModes, type Sent } from './modes';

const SQL = `${HARBOUR} create function hail(name text, times int default 1) returns text immutable return name;`;
const MARK = 'zq9';
const of = fc.constantFrom;
const sequence = (pieces: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(pieces, { maxLength }).map((parts) => parts.join(''));
const escape = encodeURIComponent;

const SIGNS = [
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
const hostile = fc
  .tuple(sequence(of(...SIGNS), 3), sequence(of(...SIGNS), 3))
  .map(([before, after]) => before + MARK + after);
const soup = sequence(
  fc.oneof(of(...SIGNS, '\0', '\n'), of(...WORDS), of(...WORDS), fc.string({ unit: 'binary', maxLength: 2 })),
  7,
);
const inQuotes = (text: string) => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** Every place where a caller's text can stand. */
const PLACES: ((text: string) => [string, Sent?])[] = [
  ...[
    '/ships?select=@:id',
    '/ships?select=@',
    '/ships?select=id::@',
    '/ships?select=@:tons::int.sum()',
    '/ships?select=id.sum()::@',
    '/ships?select=spec->@',
    '/ships?spec->>@=eq.1',
    '/ships?order=spec->@',
    '/ships?order=@',
    '/ships?select=@:ports(id)',
    '/ships?select=ports!@(id)',
    '/ports?select=...ships(@:id)',
    '/ships?motto=fts(@).a',
    '/ships?motto=wfts.@',
    '/ships?name=eq.@',
    '/ships?name=in.(@)',
    '/ships?or=(name.like.@)',
    '/ships?or=(@)',
    '/ships?@=eq.1',
    '/ships?id=@',
    '/ships?limit=@',
    '/@',
    '/rpc/hail?name=@',
    '/rpc/hail?@=1',
  ].map((url) => (text: string): [string] => [url.replace('@', () => escape(text))]),
  (text) => [`/ships?select=${escape(text)}:id`, { accept: 'text/csv' }],
  (text) => [
    `POST /ports?on_conflict=${escape(text)}`,
    { send: { id: 9, name: text }, prefer: 'resolution=merge-duplicates' },
  ],
  (text) => ['POST /ports', { send: { id: 9, name: text } }],
  (text) => ['PATCH /ports?id=eq.1', { send: { [text]: 1 } }],
  ...['timezone=', 'max-affected=', 'count='].map((name) => (text: string): [string, Sent] => [
    '/ships',
    { prefer: name + printable(text) },
  ]),
  (text) => ['/ships', { accept: `application/vnd.pgrst.plan; options=${printable(text)}` }],
  ...['Range', 'Accept', 'Accept-Profile', 'Cookie'].map((name) => (text: string): [string, Sent] => [
    '/ships',
    { headers: { [name]: printable(text) } },
  ]),
];

function printable(text: string) {
  return text.replace(/[^ -~\xa0-\xff]/g, '');
}

const withoutNames = (sql: string) =>
  sql.replace(/'(?:[^']|'')*'|"(?:[^"]|"")*"/g, (token) => (token.startsWith('"') ? '' : token));

inBothModes(SQL, [], (call) => {
  async function expectNoFault(request: string, sent?: Sent) {
    const { status, body } = await call(request, sent);
    expect({ request, body, fault: status >= 500 }).toMatchObject({ fault: false });
    if (status >= 400) expect(Object.keys(body)).toEqual(['code', 'message', 'details', 'hint']);
  }

  test('text reaches SQL only as a bound value or a quoted name', async () => {
    const parse = jest.spyOn(serialize, 'parse');
    const texts = fc.oneof(hostile, hostile.map(inQuotes), fc.constant(MARK));
    for (const [seed, place] of PLACES.entries()) {
      await fc.assert(
        fc.asyncProperty(texts, (text) => expectNoFault(...place(text))),
        { seed, numRuns: 6 },
      );
    }
    const statements = parse.mock.calls.map(([{ text }]) => text);
    parse.mockRestore();
    expect(statements.filter((text) => text.includes(MARK)).length).toBeGreaterThan(5);
    expect(statements.map(withoutNames).filter((text) => text.includes(MARK))).toEqual([]);
  });

  test('no URL or header is a server fault', () =>
    fc.assert(
      fc.asyncProperty(of(...PLACES), soup, (place, text) => expectNoFault(...place(text))),
      { seed: 1, numRuns: 300 },
    ));

  test('no body is a server fault', () => {
    const row = fc.dictionary(
      of('id', 'name', 'flags', 'season', 'spec', 'log', 'built', 'times', ''),
      fc.jsonValue({ maxDepth: 2 }),
    );
    const body = fc.oneof(row, fc.array(row, { maxLength: 2 }), fc.json(), soup, fc.uint8Array());
    const type = of(
      'application/json',
      'application/json',
      'text/csv',
      'application/x-www-form-urlencoded',
      'text/plain; charset=utf-16',
    );
    const request = of(
      'POST /ships',
      'PATCH /ships?id=eq.1',
      'PUT /ships?id=eq.1',
      'POST /ships?columns=id,spec',
      'POST /rpc/hail',
    );
    return fc.assert(
      fc.asyncProperty(request, body, type, (line, send, type) => expectNoFault(line, { send, type })),
      { seed: 2, numRuns: 200 },
    );
  });
});
