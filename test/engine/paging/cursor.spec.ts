import fc from 'fast-check';
import { createDatabase, startApp, type TestApp, type TestDatabase, type TestProject } from '../../support';
import { allRows, walk } from './walk';

let database: TestDatabase;
let app: TestApp;
let project: TestProject;
beforeAll(async () => {
  database = await createDatabase();
  // Some hosts set this, and floats are then printed short of their last digits.
  await database.query(`alter database ${database.name} set extra_float_digits = 0`);
  app = await startApp({ database });
  project = await app.createProject({
    sql: `
      create table shelves (id int primary key, name text);
      insert into shelves values (0, 'top'), (1, 'low');
      create table books (id int primary key, a int, b text, c boolean not null, doc jsonb, shelf_id int references shelves);
      insert into books select n, nullif(n * 7 % 4, 0), (array['', 'x,"y', 'é', null])[n % 5], n % 3 = 0,
        case when n % 6 > 0 then jsonb_build_object('k', nullif(n % 3, 1)) end, nullif(n % 3, 2)
      from generate_series(24, 1, -1) n;
      create function label(books) returns text stable language sql as $$ select $1.b || $1.a $$;
      create function label(shelves) returns text stable language sql as $$ select $1.name $$;
      create view titles as select id, b from books;
      create view doubled as select id from books, generate_series(1, 2);
      create function books_over(floor int) returns setof books stable language sql as $$ select * from books where id > floor $$;
      create function numbers() returns table (n int) stable language sql as $$ select generate_series(1, 5) $$;
      create function touch() returns setof books language sql as $$ select * from books $$;
      create function echo(cursor text) returns text stable language sql as $$ select cursor $$;
      create table marks (id int primary key, cursor text, "distinct" boolean, "having" int);
      insert into marks values (1, 'a', true, 1), (2, 'b', false, 2);
      create table exact (id int primary key, at timestamptz, big numeric, wide float8, narrow real, tags text[], span interval);
      insert into exact select 7 - n, '2024-11-03 05:59:59.999997Z'::timestamptz + n * interval '1 microsecond',
        1e30 + n * 1e-20, 0.1::float8 + n * 2e-17::float8, 1 + n * 1.2e-7, array[n::text, null], n * interval '-1 day 1 microsecond'
      from generate_series(1, 6) n;
      insert into exact values (7, 'infinity', 'NaN', 'NaN', '-Infinity'), (8, '0044-03-15 BC', -1, 5e-324, 'NaN');
      create table notes (secret int primary key, body text, owner text);
      insert into notes values (901, 'a', 'ann'), (902, 'b', 'bob'), (903, 'c', 'ann'), (904, 'd', 'ann');
      alter table notes enable row level security;
      create policy own on notes using (owner = auth.jwt() ->> 'name');
      grant select (body) on notes to authenticated;
      create table essays (id int primary key, body text);
      insert into essays values (1, repeat('a', 5000)), (2, 'b');`,
  });
});
afterAll(async () => {
  await app.close();
  await database.drop();
});

const get = (path: string) => project.service.get(`/rest/v1/${path}`);
const rows = async (path: string) => (await get(path).expect(200)).body;
const firstCursor = async (path: string) => (await get(`${path}&limit=2&cursor=`)).get('Rowgate-Next-Cursor')!;

test('any order loses and repeats no row', async () => {
  const direction = fc.constantFrom('asc', 'desc');
  const term = fc.tuple(
    fc.constantFrom('a', 'b', 'c', 'doc->k', 'doc->>k', 'label'),
    direction,
    fc.constantFrom('', '.nullsfirst', '.nullslast'),
  );
  const paging = fc.asyncProperty(
    fc.array(term, { minLength: 1, maxLength: 4 }),
    fc.integer({ min: 2, max: 9 }),
    async (terms, limit) => {
      const order = terms.map(([column, way, nulls]) => `${column}.${way}${nulls}`).join();
      const expected = await rows(`books?select=id&order=${order},id.${terms.at(-1)![1]}`);
      expect(await allRows(project.service, `books?select=id&order=${order}&limit=${limit}`)).toEqual(expected);
    },
  );
  await fc.assert(paging, { seed: 20, numRuns: 40 });
});

test('a last page that is full has no cursor, and each page counts all rows', async () => {
  const pages = await walk(project.service, 'books?limit=12', { Prefer: 'count=exact' });
  expect(pages.map((page) => [page.get('Content-Range'), page.get('Rowgate-Next-Cursor')])).toEqual([
    ['0-11/24', expect.any(String)],
    ['0-11/24', undefined],
  ]);
  expect(pages[0]!.get('Link')).toBe(
    `</rest/v1/books?limit=12&cursor=${pages[0]!.get('Rowgate-Next-Cursor')}>; rel="next"`,
  );
});

test.each(['at', 'big', 'wide', 'narrow', 'tags', 'span'])('keeps every digit of %s', async (column) => {
  const expected = await rows(`exact?select=id&order=${column},id`);
  const headers = { Prefer: 'timezone=America/New_York' };
  expect(await allRows(project.service, `exact?select=id&order=${column}&limit=1`, headers)).toEqual(expected);
});

test('a cursor holds across time zones', async () => {
  const first = await get('exact?select=id&order=at&limit=2&cursor=').set('Prefer', 'timezone=Asia/Kolkata');
  expect(await rows(`exact?select=id&order=at&limit=1&cursor=${first.get('Rowgate-Next-Cursor')}`)).toEqual([
    { id: 5 },
  ]);
});

test.each([
  'books?select=id,label,shelves(name)&a=not.eq.1&order=b,id',
  'books?select=id,...shelves!inner(name)&shelves.name=eq.top&order=id.desc',
  'shelves?select=name,books(id)&books.order=id&order=id',
  'titles?order=b.desc,id',
  'rpc/books_over?floor=15&select=id,label&order=a,id',
  'rpc/numbers?order=n.desc',
])('pages %s', async (path) => {
  expect(await allRows(project.service, `${path}&limit=1`)).toEqual(await rows(path));
});

test('pages CSV', async () => {
  const pages = await walk(project.service, 'shelves?select=name&limit=1', { Accept: 'text/csv' });
  expect(pages.map(({ text }) => text)).toEqual(['name\r\ntop\r\n', 'name\r\nlow\r\n']);
});

test('pages NDJSON, which would otherwise be streamed', async () => {
  const pages = await walk(project.service, 'shelves?select=id&limit=1', { Accept: 'application/x-ndjson' });
  expect(pages.map(({ text }) => JSON.parse(text))).toEqual([{ id: 0 }, { id: 1 }]);
});

test('a page that has not changed still says where the next starts', async () => {
  const path = 'shelves?limit=1&cursor=';
  const first = await get(path);
  const again = await get(path).set('If-None-Match', first.get('ETag')!).expect(304);
  expect(again.get('Rowgate-Next-Cursor')).toBe(first.get('Rowgate-Next-Cursor'));
});

test('maxRows bounds a page', async () => {
  const small = await app.createProject({
    settings: { maxRows: 2 },
    sql: 'create table t (id int primary key); insert into t select generate_series(1, 5)',
  });
  for (const path of ['t?select=id', 't?limit=50']) {
    expect((await walk(small.service, path)).map(({ body }) => body.length)).toEqual([2, 2, 1]);
  }
});

test('obeys RLS, and keeps a key that the caller may not read out of the cursor', async () => {
  const ann = project.user({ name: 'ann' });
  const pages = await walk(ann, 'notes?select=body&order=body&limit=1');
  expect(pages.flatMap(({ body }) => body)).toEqual([{ body: 'a' }, { body: 'c' }, { body: 'd' }]);
  const content = Buffer.from(pages[0]!.get('Rowgate-Next-Cursor')!.slice(8), 'base64url').toString();
  expect(JSON.parse(content).slice(1)).toEqual(['a']);
  await ann.get('/rest/v1/notes?select=body&order=secret&limit=1&cursor=').expect(403);
  expect((await ann.get('/rest/v1/notes?select=body&cursor=')).body.code).toBe('RG722');
});

test('refuses a cursor that is damaged, or from another order or table', async () => {
  const cursor = await firstCursor('books?order=id');
  const refusals = [
    [`books?order=id.desc&cursor=${cursor}`, 'RG721'],
    [`books?order=a&cursor=${cursor}`, 'RG721'],
    [`shelves?order=id&cursor=${cursor}`, 'RG721'],
    [`books?order=id&cursor=${cursor.slice(0, -1)}`, 'RG720'],
    [`books?order=id&cursor=${cursor}A`, 'RG720'],
    ['books?cursor=%00', 'RG720'],
  ] as const;
  for (const [path, code] of refusals) expect([path, (await get(path).expect(400)).body.code]).toEqual([path, code]);
});

test.each([
  ['books?offset=1', 'RG722'],
  ['books?limit=0', 'RG722'],
  ['books?select=a,count()', 'RG722'],
  ['books?distinct=a', 'RG722'],
  ['books?select=shelves(name)&order=shelves(name)', 'RG722'],
  ['shelves?select=books(id)&books.cursor=', 'RG722'],
  ['rpc/numbers?limit=1', 'RG722'],
  ['doubled?limit=3', 'RG723'],
  ['essays?order=body&limit=1', 'RG724'],
])('refuses %s', async (path, code) => {
  expect((await get(`${path}&cursor=`).expect(400)).body.code).toBe(code);
});

test('refuses a write, and a function that may write', async () => {
  await project.service.delete('/rest/v1/books?id=gt.0&cursor=').expect(400);
  expect((await project.service.post('/rest/v1/rpc/touch?cursor=').send({})).body.code).toBe('RG722');
});

test('a column or a parameter of the same name wins', async () => {
  for (const filter of ['cursor=eq.b', 'distinct=is.false', 'having=gt.1']) {
    expect(await rows(`marks?select=id&${filter}`)).toEqual([{ id: 2 }]);
  }
  expect((await get('marks?distinct=true').expect(400)).body.code).toBe('PGRST100');
  expect(await rows('rpc/echo?cursor=abc')).toBe('abc');
});
