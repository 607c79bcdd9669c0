import { createDatabase, startApp, type TestApp, type TestDatabase, type TestProject } from '../../support';

const ODD_COLUMNS = [
  'a.b',
  'x,y',
  'say "hi"',
  'back\\slash',
  ' spaced ',
  'order',
  'select',
  '(p)',
  'a->b',
  '*',
  'Ünï 名',
  '$1',
  "o'k",
  '__proto__',
  't',
  'r',
  'n',
  'body',
  'c1',
];
const ODD_TABLES = ['Mixed Case', 'a.b', 'we"ird', 'a/b?c#d', '100%', '表', 'rpc', 'Schema', 'action', 'constructor'];
const quote = (name: string) => `"${name.replaceAll('"', '""')}"`;
const inUrl = (name: string) => encodeURIComponent(`"${name.replace(/["\\]/g, '\\$&')}"`);

let database: TestDatabase;
let server: TestApp;
let project: TestProject;

beforeAll(async () => {
  database = await createDatabase();
  await database.query(`alter database ${database.name} set timezone = 'Pacific/Kiritimati'`);
  server = await startApp({ database });
  project = await server.createProject({
    sql: `
      create domain code as varchar(5) not null default 'none' check (value <> 'bad');
      create table things (
        id int primary key, big bigint, exact numeric, moment timestamptz, wall timestamp, day date, tags text[],
        grid bigint[], doc jsonb, raw json, fixed char(4), code code, bytes bytea, ratio float8
      );
      create table bulk (a int primary key, b text, c numeric, d date, e int check (e >= 0));
      create table odd (${ODD_COLUMNS.map((name) => `${quote(name)} text`).join(', ')}, primary key ("order"));
      ${ODD_TABLES.map((name) => `create table ${quote(name)} (id int primary key, odd text references odd);`).join('\n')}`,
  });
});
afterAll(async () => {
  await server.close();
  await database.drop();
});

const post = (path: string, json: string) => project.service.post(`/rest/v1/${path}`).type('json').send(json);

describe('values', () => {
  it.each([
    ['big', '9223372036854775807', '9223372036854775807'],
    ['big', '-9007199254740993', '-9007199254740993'],
    [
      'exact',
      '123456789012345678901234567890.123456789012345678901234567890',
      '123456789012345678901234567890.123456789012345678901234567890',
    ],
    ['moment', '"2024-03-01T01:02:03.123456+14:00"', '2024-02-29T11:02:03.123456Z'],
    ['wall', '"2024-03-31T02:30:00.000001"', '2024-03-31T02:30:00.000001'],
    ['day', '"2024-01-01"', '2024-01-01'],
    ['tags', '["a,b","\\"q\\"","NULL",null,""]', '{"a,b","\\"q\\"","NULL",NULL,""}'],
    ['grid', '[[9007199254740993,2],[3,4]]', '{{9007199254740993,2},{3,4}}'],
    [
      'doc',
      '{"n": 0.10000000000000000000001, "big": 12345678901234567890}',
      '{"big":12345678901234567890,"n":0.10000000000000000000001}',
    ],
    ['fixed', '"ab  "', 'ab'],
    ['code', '"abcde"', 'abcde'],
    ['bytes', '"\\\\x00ff"', '\\x00ff'],
    ['ratio', '0.30000000000000004', '0.30000000000000004'],
  ])('%s keeps %s through a write, a filter and a read', async (column, json, filter) => {
    const expected = `[{"${column}":${json}}]`;
    expect((await post(`things?select=${column}`, `{"id":1,"${column}":${json}}`).expect(201)).text).toBe(expected);
    const path = `/rest/v1/things?select=${column}&${column}=eq.${encodeURIComponent(filter)}`;
    expect((await project.service.get(path)).text).toBe(expected);
    expect((await project.service.patch(path).type('json').send(`{"${column}":${json}}`)).text).toBe(expected);
    expect((await project.service.delete(path)).text).toBe(expected);
  });

  it('keeps a json column as it was written', async () => {
    expect((await post('things?select=raw', '{"id":2,"raw":{"b":1e400,  "a":1.0}}')).text).toBe(
      '[{"raw":{"b":1e400,  "a":1.0}}]',
    );
  });

  it.each([
    ['{"id":3,"fixed":"abcde"}', '22001'],
    ['{"id":3,"code":"abcdef"}', '22001'],
    ['{"id":3,"code":"bad"}', '23514'],
    ['{"id":3,"big":9223372036854775808}', '22003'],
    ['{"id":3,"big":1.5}', '22P02'],
  ])('refuses %s rather than cut it', async (json, code) => {
    expect((await post('things', json).expect(400)).body.code).toBe(code);
  });
});

describe('names', () => {
  it('takes any column name in a body, select, filter and order', async () => {
    const json = `{${ODD_COLUMNS.map((name, index) => `${JSON.stringify(name)}:"v${index}"`).join(',')}}`;
    expect((await post('odd', json).expect(201)).text).toBe(`[${json}]`);
    for (const [index, name] of ODD_COLUMNS.entries()) {
      const { text } = await project.service.get(
        `/rest/v1/odd?select=${inUrl(name)}&${inUrl(name)}=eq.v${index}&order=${inUrl(name)}.desc`,
      );
      expect(text).toBe(`[{${JSON.stringify(name)}:"v${index}"}]`);
    }
  });

  it('gives a Location that leads back to a row with an odd key', async () => {
    const { headers } = await post('odd', '{"order":"a&b=c, (d)+"}').set('Prefer', 'return=headers-only').expect(201);
    expect((await project.service.get(headers.location!)).body).toMatchObject([{ order: 'a&b=c, (d)+' }]);
  });

  it.each(ODD_TABLES)('takes the table %s', async (name) => {
    await post('odd', JSON.stringify({ order: name })).expect(201);
    await post(encodeURIComponent(name), JSON.stringify({ id: 1, odd: name })).expect(201);
    await project.service.get(`/rest/v1/${encodeURIComponent(name)}`).expect(200, [{ id: 1, odd: name }]);
    const { body } = await project.service.get(`/rest/v1/odd?select=${inUrl(name)}!inner(id)&${inUrl(name)}.id=eq.1`);
    expect(body).toEqual([{ [name]: [{ id: 1 }] }]);
  });
});

describe('a bulk insert of 100,000 values', () => {
  const rows = Array.from({ length: 20_000 }, (_, a) => ({ a, b: `row ${a}`, c: a / 4, d: '2024-01-01', e: a }));
  const stored = async () => (await project.service.get('/rest/v1/bulk?select=count(),c.sum()')).body[0];

  it('stores nothing when the last row is bad', async () => {
    await post('bulk', JSON.stringify([...rows, { ...rows[0], a: -1, e: -1 }])).expect(400);
    expect(await stored()).toEqual({ count: 0, sum: null });
  });

  it('stores all', async () => {
    await post('bulk', JSON.stringify(rows))
      .set('Prefer', 'return=minimal,count=exact')
      .expect(201)
      .expect('Content-Range', '*/20000');
    expect(await stored()).toEqual({ count: 20_000, sum: 49_997_500 });
  });
});
