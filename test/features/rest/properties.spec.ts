import fc from 'fast-check';
import { serialize } from 'pg-protocol';
import { expectNoFault, of, runs, sequence, SIGNS, soup, spoiled } from '../../support/properties';
import { DOCUMENTS, SEARCHES, TRANSACTIONS } from './documents';
import { HARBOUR } from './harbour';
import { type Case, inBothModes, refused, type Sent } from './modes';

const SQL = `${HARBOUR} create function hail(name text, times int default 1) returns text immutable return name;
  create function fleet(min int default 0) returns setof ships stable begin atomic select * from ships where id > min; end;
  create function echo(text) returns text immutable return $1;
  create view charts as select id, name, port_id, array[id, 1]::real[] as spot from ships;`;
const MARK = 'zq9';
const escape = encodeURIComponent;

const hostile = fc
  .tuple(sequence(of(...SIGNS), 3), sequence(of(...SIGNS), 3))
  .map(([before, after]) => before + MARK + after);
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

const RESOURCE_PLACES = [
  ...'fields expand sort limit offset cursor search distinct totalCount stream id name id.gt where.or orderby.id spec.contains flags.contains'
    .split(' ')
    .map((name) => `/api/ships?${name}=@`),
  '/api/ships?search=a&search_columns=@',
  '/api/ships?@=1',
  '/api/ships?id=in.(@)',
  '/api/@',
  '/api/ships/@',
  '/api/crews/1,@',
  '/api/crews/ship/@/sailor/1',
  '/api/ports/1/@',
  '/api/ports/@/ships',
  '/api/ships/aggregate?fn=@&column=tons',
  '/api/ships/aggregate?fn=sum&column=@',
  'DELETE /api/ships/@',
  'POST /api/rpc/@',
];

const WRITES = [
  'POST /ships',
  'PATCH /ships?id=eq.1',
  'PUT /ships?id=eq.1',
  'POST /ships?columns=id,spec',
  'POST /rpc/hail',
  'POST /rpc/echo',
  'POST /api/ships',
  'PUT /api/ships?id=1',
  'PATCH /api/ships/1',
  'POST /api/ports/1/ships',
  'POST /api/rpc/hail',
];

/** Good values of the headers that Rowgate reads, each of which gets odd text after it or in its place. */
const HEADERS = Object.entries({
  Accept: [
    'text/csv;',
    'application/vnd.pgrst.object+json',
    'application/x-ndjson',
    'application/geo+json',
    'application/vnd.pgrst.plan+json; for=',
  ],
  Prefer: [
    'return=representation,',
    'count=planned,',
    'resolution=merge-duplicates,',
    'missing=default,',
    'handling=strict,max-affected=',
    'timezone=',
  ],
  Range: ['0-', 'items=1-'],
  Authorization: ['Bearer ', 'Bearer e30.e30.'],
  'Content-Type': ['text/csv; charset=', 'application/json;'],
  'Content-Encoding': ['gzip', 'br', 'deflate'],
  'Content-Profile': [''],
  'Accept-Encoding': ['gzip;q='],
  'If-Match': ['*', '"a"'],
  'If-None-Match': ['*', 'W/"a"'],
  'Idempotency-Key': ['a'],
  'X-Upsert': ['true'],
  'X-On-Conflict': ['id'],
  'X-Request-Id': [''],
  Cookie: ['a='],
  Origin: [''],
}).flatMap(([name, values]) => values.map((value) => [name, value] as const));

const PINNED: Case[] = [['/ships?name=fts(0).x', refused(400, 'PGRST100')]];

inBothModes(SQL, PINNED, (call) => {
  const check = async (request: string, sent?: Sent) => expectNoFault([request, sent], await call(request, sent));

  test('text reaches SQL only as a bound value or a quoted name', async () => {
    const parse = jest.spyOn(serialize, 'parse');
    const texts = fc.oneof(hostile, hostile.map(inQuotes), fc.constant(MARK));
    for (const [seed, place] of PLACES.entries()) {
      await fc.assert(
        fc.asyncProperty(texts, (text) => check(...place(text))),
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
      fc.asyncProperty(of(...PLACES), soup, (place, text) => check(...place(text))),
      runs(1, 300),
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
    return fc.assert(
      fc.asyncProperty(of(...WRITES), body, type, (line, send, type) => check(line, { send, type })),
      runs(2, 200),
    );
  });

  test('no resource URL is a server fault', () =>
    fc.assert(
      fc.asyncProperty(of(...RESOURCE_PLACES), soup, (url, text) => check(url.replace('@', () => escape(text)))),
      runs(3, 100),
    ));

  test('no mix of headers is a server fault', () => {
    const header = fc
      .tuple(of(...HEADERS), fc.oneof(of(''), soup))
      .map(([[name, value], text]) => [name.toLowerCase(), value + printable(text)]);
    const request = of<[string, object?]>(
      ...['/ships', '/ships?id=eq.1', '/rpc/fleet', '/api/ships/1', 'DELETE /ships?id=eq.4'].map((line): [string] => [
        line,
      ]),
      ...WRITES.map((line): [string, object] => [line, line.includes('rpc') ? { name: 'a' } : { id: 1, name: 'a' }]),
      ...DOCUMENTS.slice(0, 4).map((document): [string, object] => ['POST /rest/v1/_query', document]),
      ['POST /rest/v1/_transaction', TRANSACTIONS[0]],
      ['POST /rest/v1/vector/search', SEARCHES[0]],
    );
    return fc.assert(
      fc.asyncProperty(request, fc.array(header, { minLength: 1, maxLength: 3 }), ([line, send], headers) =>
        check(line, { send, headers: Object.fromEntries(headers) }),
      ),
      runs(4, 100),
    );
  });

  describe.each([
    ['POST /rest/v1/_query', DOCUMENTS, 200],
    ['POST /rest/v1/_transaction', TRANSACTIONS, 60],
    ['POST /rest/v1/vector/search', SEARCHES, 60],
  ])('%s', (request, documents, count) => {
    test('takes the documents that the others are made from', async () => {
      for (const send of documents) {
        const { status, body } = await call(request, { send });
        expect({ send, body, taken: status < 300 }).toMatchObject({ taken: true });
      }
    });

    test('has no document that is a server fault', () =>
      fc.assert(
        fc.asyncProperty(spoiled(documents), (send) => check(request, { send })),
        runs(5, count),
      ));
  });
});
