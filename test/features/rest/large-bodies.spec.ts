import { request } from 'node:http';
import { atOnce, JsonReader } from '@rowgate/parsing';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { readForm } from '../../../libs/postgrest/body/form';
import { forEachRecord } from '../../../libs/postgrest/csv/records';
import { startApp, type TestApp, type TestProject } from '../../support';
import { upload } from './csv/upload';
import { startSingleDatabase } from './modes';

const times = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, at) => make(at));
const FORM = 'application/x-www-form-urlencoded';
const PADDING = times(60, (at) => `a_column_with_a_name_that_is_about_as_long_as_a_name_can_be_${at}`);
const SQL = `
  create domain positive as int check (value > 0);
  create table items (id int primary key, code varchar(3), qty int, price numeric(4, 2), rank positive, doc jsonb);
  create table parts (item_id int references items, size int);
  create table wide (
    id int, code varchar(3), doc jsonb, tags text[], note text default 'none', ${PADDING.map((name) => `${name} int`).join()}
  );
  create function size_of(jsonb) returns int language sql as $$ select count(*) from jsonb_each($1) $$;
  create function length_of(list jsonb) returns int language sql as $$ select jsonb_array_length(list) $$;
  revoke execute on function length_of from public;`;

let app: TestApp;
let project: TestProject;
let plain: TestProject;

beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({ sql: SQL, tier: 'enterprise' });
  plain = await app.createProject({ sql: SQL, tier: 'enterprise', preset: 'postgrest' });
});
afterAll(() => app.close());

const post = (path: string, body: object | string) => project.service.post(path).type('json').send(body);
const query = (body: object | string) => post('/rest/v1/_query', body);

describe('the limits of a document', () => {
  const ids = (count: number) => ({ from: 'items', where: { id: { $in: times(count, (at) => -1 - at) } } });
  const paths = (count: number) =>
    times(count, (at) => ({ [`a${at}`]: { column: 'doc', path: `$${'.a'.repeat(50)}` } }));
  const nested = (depth: number, core: string) =>
    `{"from":"items","where":{"doc":{"$eq":${'['.repeat(depth - 3)}${core}${']'.repeat(depth - 3)}}}}`;

  it('takes 200,000 elements, and no more', async () => {
    await query(ids(199_995)).expect(200);
    expect((await query(ids(199_996)).expect(400)).body).toMatchObject({
      code: 'RG706',
      message: expect.stringContaining('200000'),
    });
  });

  it.each(['_transaction', 'vector/search', 'sql'])('holds for %s', async (path) => {
    expect((await post(`/rest/v1/${path}`, { operations: [ids(100_000), ids(100_000)] })).body.code).toBe('RG706');
  });

  it('holds for the admin API', async () => {
    const body = { name: 'x', settings: times(200_000, () => ({})) };
    expect((await app.admin.post('/admin/v1/projects').send(body)).body.code).toBe('RG706');
    expect((await app.admin.put(`/admin/v1/projects/${project.id}/policy`).send(body)).body.code).toBe('RG706');
  });

  it.each(['', '1'])('takes 200 levels around "%s", and no more', async (core) => {
    await query(nested(200, core)).expect(200);
    expect((await query(nested(201, core)).expect(400)).body.message).toContain('more than 200 levels');
  });

  it('bounds the steps of all paths together', async () => {
    await query({ from: 'items', select: paths(200) }).expect(200);
    expect((await query({ from: 'items', select: paths(201) })).body.message).toContain('10000 steps');
    const inUrl = times(201, (at) => `a${at}:doc${'->a'.repeat(50)}`).join();
    expect((await project.service.get(`/rest/v1/items?select=${inUrl}`)).body.message).toContain('10000 steps');
  });

  it('bounds the keys of a row and the fields of a form', async () => {
    const row = Object.fromEntries(times(20_001, (at) => [`k${at}`, '1']));
    const answers = [
      await post('/rest/v1/items', row),
      await post('/api/items', row),
      await query({ type: 'insert', from: 'items', values: row }),
      await project.service.post('/rest/v1/items').type('form').send(new URLSearchParams(row).toString()),
    ];
    expect(answers.map(({ body }) => body.code)).toEqual(times(4, () => 'RG120'));
    expect((await post('/rest/v1/rpc/size_of', row)).body).toBe(20_001);
  });

  it('counts neither rows nor arguments', async () => {
    const list = times(200_001, () => 0);
    const values = [{ id: 9000, doc: list }];
    await query({ type: 'insert', from: 'items', values, $meta: { rollback: true } }).expect(201);
    const refs = { list: '0.doc' };
    const { body } = await post('/rest/v1/_transaction', {
      operations: [
        { type: 'insert', from: 'items', values, select: ['id'], $meta: { rollback: true } },
        { type: 'rpc', function: 'length_of', refs },
        { type: 'rpc', function: 'length_of', args: [list] },
      ],
    });
    expect(body.results.map(({ data }: { data: unknown }) => data)).toEqual([[{ id: 9000 }], 200_001, 200_001]);
  });
});

describe('a caller without the right', () => {
  /** Promises a large body, and sends none of it. */
  const withheld = (url: string, method: string, headers: Record<string, string>) =>
    new Promise<{ status?: number; body: unknown }>((resolve, reject) => {
      const sent = request(url, { method, headers: { ...headers, 'content-length': 1_000_000 } }, (response) => {
        response.toArray().then((chunks) => {
          resolve({ status: response.statusCode, body: JSON.parse(chunks.join('')) });
          sent.destroy();
        }, reject);
      });
      sent.on('error', reject).flushHeaders();
    });

  async function expectSameAnswer(url: string, method: string, headers: Record<string, string>, status: number) {
    const body = url.includes('length_of') ? '{"list":[]}' : url.includes('id=eq') ? '{"id":1}' : '{"qty":1}';
    const small = await fetch(url, { method, headers: { ...headers, 'content-type': 'application/json' }, body });
    expect(await withheld(url, method, headers)).toEqual({ status, body: await small.json() });
  }

  it.each([
    ['anon', 'POST', '/rest/v1/items', 403],
    ['anon', 'POST', '/rest/v1/rpc/length_of', 403],
    ['user', 'POST', '/rest/v1/items', 403],
    ['user', 'PATCH', '/rest/v1/items?qty=eq.1', 403],
    ['user', 'PUT', '/rest/v1/items?id=eq.1', 403],
    ['user', 'POST', '/rest/v1/rpc/length_of', 403],
    ['user', 'POST', '/api/items', 403],
    ['reader', 'POST', '/rest/v1/items', 403],
    ['reader', 'POST', '/rest/v1/rpc/length_of', 403],
    ['reader', 'PATCH', '/api/items/1', 403],
    ['service', 'POST', '/rest/v1/itmes', 404],
    ['service', 'POST', '/api/itmes', 404],
  ] as const)('gets the usual refusal before the body: %s %s %s', async (who, method, path, status) => {
    const headers: Record<string, string> = { apikey: who === 'service' ? project.keys.service : project.keys.anon };
    if (who === 'user') headers.authorization = `Bearer ${project.token({ sub: 'a' })}`;
    if (who === 'reader') {
      const key = { name: 'reader', role: 'custom', permissions: { items: ['read'] } };
      headers.apikey = (await app.admin.post(`/admin/v1/projects/${project.id}/keys`).send(key).expect(201)).body.key;
    }
    await expectSameAnswer(app.url + path, method, headers, status);
  });

  it('hears of a missing function', async () => {
    const answer = await withheld(`${app.url}/rest/v1/rpc/size_off`, 'POST', { apikey: project.keys.service });
    expect(answer).toMatchObject({ status: 404, body: { code: 'PGRST202', hint: 'Did you mean "size_of"?' } });
  });

  it('is refused likewise by a single database', async () => {
    const server = await startSingleDatabase('create table items (qty int); revoke all on items from public');
    try {
      await expectSameAnswer(`${server.url}/items`, 'POST', {}, 401);
      await expectSameAnswer(`${server.url}/itmes`, 'POST', {}, 404);
    } finally {
      await server.close();
    }
  });
});

describe('a CSV with many long names', () => {
  const file = (last: string) =>
    [
      ['id', 'code', 'doc', 'tags', ...PADDING].join(),
      ...times(4500, (at) => `${at},abc,"{""a"": 1}","{x,y}"${',7'.repeat(60)}`),
      `${last},NULL,NULL${',NULL'.repeat(60)}`,
    ].join('\n');
  const load = (target: TestProject, text: string, search = '') =>
    upload(target, `wide${search}`, text).set('Prefer', 'return=minimal, missing=default');

  it.each([
    ['spreadsheet', { a: 1 }],
    ['plain', '{"a": 1}'],
  ])('loads as any other, in the %s dialect', async (dialect, doc) => {
    const target = dialect === 'plain' ? plain : project;
    await load(target, file('4500,""'), `?columns=id,code,doc,tags,note,${PADDING.join()}`).expect(201);
    const { body } = await target.service.get(`/rest/v1/wide?id=gte.4499&order=id&select=*,last:${PADDING[59]}`);
    expect(body).toMatchObject([
      { id: 4499, code: 'abc', doc, tags: ['x', 'y'], note: 'none', last: 7 },
      { id: 4500, code: '', doc: null, tags: null, note: 'none', last: null },
    ]);
  });

  it('is held to the order of dates', async () => {
    const settings = { spreadsheetCsv: false, dateOrder: 'iso' };
    const strict = await app.createProject({ sql: SQL.replace('code varchar(3), doc', 'code date, doc'), settings });
    const { body } = await load(strict, file('1,03/04/2025').replaceAll(',abc,', ',2025-04-03,')).expect(400);
    expect(body.message).toContain('"code" in row 4501');
  });

  it('cuts no value short', async () => {
    const { body } = await load(project, file('1,abcd')).expect(400);
    expect(body).toMatchObject({ code: '22001', details: { row: 4502, column: 'code' } });
  });
});

it('reads the dates of a large body as those of a small one', async () => {
  const strict = await app.createProject({
    sql: 'create table days (id int, day date)',
    settings: { dateOrder: 'iso' },
  });
  const rows = Array.from({ length: 2000 }, (_, id) => ({ id, day: `${13 + (id % 15)}/04/2025` }));
  const insert = (values: object[]) => ({ operations: [{ type: 'insert', from: 'days', values }] });
  await strict.service.post('/rest/v1/days').send(rows).expect(201);
  await strict.service.post('/rest/v1/_transaction').send(insert(rows)).expect(200);
  const { body } = await strict.service.get('/rest/v1/days?id=eq.1999');
  expect(body).toEqual([0, 1].map(() => ({ id: 1999, day: '2025-04-17' })));

  const unclear = insert([...rows, { id: 0, day: '03/04/2025' }]);
  const refused = await strict.service.post('/rest/v1/_transaction').send(unclear).expect(400);
  expect(refused.body).toMatchObject({ message: expect.stringContaining('row 2001'), details: { operation: 0 } });
});

describe('a message names the cause', () => {
  it.each([
    ['"qty":3.0', 'qty', '22P02'],
    ['"code":"abcd"', 'code', '22001'],
    ['"price":100', 'price', '22003'],
    ['"rank":0', 'rank', '23514'],
  ])('of %s in a bulk body', async (member, column, code) => {
    const rows = `[${times(500, (at) => `{"id":${at},${at === 333 ? member : `"${column}":null`}}`).join()}]`;
    const insert = `{"type":"insert","from":"items","values":${rows}}`;
    const answers = [
      await post('/rest/v1/items', rows),
      await query(insert),
      await post('/rest/v1/_transaction', `{"operations":[{"from":"items"},${insert}]}`),
    ];
    for (const { body } of answers) {
      expect(body).toMatchObject({ code, message: expect.stringContaining(`Row 334, column "${column}": `) });
    }
  });

  it('of a value in a child row', async () => {
    const values = [
      { id: 1, parts: [{ size: 1 }] },
      { id: 2, parts: [{ size: '2.0' }] },
    ];
    expect((await query({ type: 'insert', from: 'items', with: ['parts'], values })).body).toMatchObject({
      message: 'Row 2 of "parts", column "size": invalid input syntax for type integer: "2.0"',
      hint: expect.stringContaining('no decimal point'),
    });
  });

  it("by a spreadsheet's row number", async () => {
    const { body } = await upload(plain, 'items', 'id,qty\n1,2\n\n2,3.0\n');
    expect(body.details).toEqual({ row: 4, column: 'qty' });
  });

  it.each([
    ['id,qty\n1,2\n', FORM],
    ['id,qty1,2', FORM],
    ['id;qty\r\n1;2\r\n', 'application/json'],
    ['id,qty\n1,2\n', undefined],
  ])('of %j sent as %s', async (text, type) => {
    const headers = { apikey: project.keys.service, ...(type && { 'content-type': type }) };
    const response = await fetch(`${app.url}/rest/v1/items`, { method: 'POST', headers, body: Buffer.from(text) });
    expect(await response.json()).toMatchObject({
      message: `The body looks like CSV, but ${type ? `its type is ${type}` : 'it has no Content-Type'}`,
      hint: expect.stringContaining('--data-binary'),
    });
  });

  it('of an extra column', async () => {
    expect((await upload(project, 'items', 'id,qty,remarks\n1,2,x')).body).toMatchObject({
      message: expect.stringContaining('"remarks"'),
      hint: expect.stringContaining('?columns=id,qty'),
    });
    expect((await post('/rest/v1/items', [{ id: 1 }, { id: 2, remarks: 'x' }])).body).toMatchObject({
      details: { row: 2, column: 'remarks' },
      hint: expect.stringContaining('?columns='),
    });
  });
});

describe('the readers that can pause', () => {
  const seeded = { seed: 20261221, numRuns: 3000 };
  const attempt = <Result>(action: () => Result): Result | 'refused' => {
    try {
      return action();
    } catch {
      return 'refused';
    }
  };

  it('accept the JSON that JSON.parse does', () => {
    const damage = fc.constantFrom('', ',', '"', '\\', '{', '}', '[', ']', ':', '0', '-', '.', 'e', '\n', ' ', 'x');
    fc.assert(
      fc.property(fc.json(), fc.nat(), fc.nat(1), damage, (whole, place, cut, added) => {
        const at = place % (whole.length + 1);
        const text = whole.slice(0, at) + added + whole.slice(at + cut);
        const expected = attempt(() => (JSON.parse(text), text.trim()));
        expect(attempt(() => atOnce(new JsonReader(text).skip()))).toBe(expected);
      }),
      seeded,
    );
  });

  it('find the cells that csv-parse does', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'é', ',', ',', '"', '""', '\n', '\r', ' '), maxLength: 12 });
    fc.assert(
      fc.property(text, fc.boolean(), fc.boolean(), (csv, skipEmptyLines, spaced) => {
        const options = { delimiter: ',', spaced, firstRow: 1, skipEmptyLines, withHeader: false };
        const records: unknown[] = [];
        const found = attempt(() => (atOnce(forEachRecord(csv, options, ({ cells }) => records.push(cells))), records));
        const library = {
          delimiter: spaced ? [', ', ','] : ',',
          record_delimiter: ['\r\n', '\n', '\r'],
          relax_column_count: true,
          skip_empty_lines: skipEmptyLines,
        };
        expect(found).toEqual(attempt(() => parse(csv, library)));
      }),
      seeded,
    );
  });

  it('decode a long field of a form wherever it is cut', () => {
    for (let shift = 0; shift < 32; shift++) {
      const value = 'x'.repeat(shift) + 'é €😀a'.repeat(700);
      expect(atOnce(readForm(new URLSearchParams({ value }).toString()))).toEqual([['value', value]]);
    }
  });

  it('count the rows of CSV without its header', () => {
    const options = { delimiter: ',', spaced: false, firstRow: 1, skipEmptyLines: true, withHeader: true };
    const read = (rows: number) => attempt(() => atOnce(forEachRecord(`id${'\n1'.repeat(rows)}`, options, () => 0)));
    expect([read(250_000), read(250_001)]).toEqual([undefined, 'refused']);
  });
});
