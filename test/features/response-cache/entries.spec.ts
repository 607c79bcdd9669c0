import { Metrics } from '@platform/observability/metrics';
import { eventually, metricValue, startApp, type TestApp, type TestProject } from '../../support';
import { CACHE, read, rename, SAW, SHOP, warm } from './fixture';

const BYTES = 65_536;
const SQL = `${SHOP}
  create table members (team int, member text);
  create table docs (id int, team int);
  create table files (id int, team int);
  create table regional (region text);
  create table baked (id int);
  create table brief (id int primary key, product_id int references products);
  create table events (id int) partition by range (id);
  create table early partition of events for values from (0) to (100);
  create view early_events as select * from early;
  create table owners (id int primary key);
  create table pets (owner_id int references owners on delete cascade);
  create table renames (name text);
  create function in_team(t int) returns boolean language sql stable
    as $$ select exists(select from members where team = t and member = auth.jwt()->>'sub') $$;
  create function apply_rename() returns trigger language plpgsql
    as $$ begin update products set name = new.name where id = 1; return new; end $$;
  create trigger apply after insert on renames for each row execute function apply_rename();
  create function set_name(name text) returns void language sql as $$ update products set name = $1 where id = 1 $$;
  create function note_count(products) returns bigint language sql stable as $$ select count(*) from notes $$;
  create function cookie(baked) returns text language sql stable
    as $$ select set_config('response.headers', '[{"Set-Cookie": "a=b"}]', true) $$;
  alter table docs enable row level security;
  alter table files enable row level security;
  alter table regional enable row level security;
  create policy own on docs using (team in (select team from members where member = auth.jwt()->>'sub'));
  create policy own on files using (in_team(team));
  create policy here on regional using (region = current_setting('request.headers')::json->>'x-region');
  grant select on members, docs, files, regional to authenticated;
  grant execute on function in_team to authenticated;
  insert into docs values (1, 1); insert into files values (1, 1); insert into baked values (1);
  insert into regional values ('eu'), ('us'); insert into owners values (1); insert into pets values (1);`;

let server: TestApp;
let shop: TestProject;

beforeAll(async () => {
  server = await startApp({ env: { RESPONSE_CACHE_BYTES: String(BYTES) } });
  const cache = { ...CACHE, docs: 60, files: 60, regional: 60, baked: 60, early_events: 60, pets: 60, brief: 1 };
  shop = await server.createProject({ sql: SQL, settings: { cache } });
  await eventually(() => warm(shop.service, SAW));
});
afterAll(() => server.close());

const cacheOf = async (...request: Parameters<typeof read>) => (await read(...request)).cache;

const metric = async (name: string) => metricValue(await server.app.get(Metrics).registry.metrics(), name);

describe('entries', () => {
  it('counts each result', async () => {
    const lookups = ['hit', 'miss'].map((result) => `cache_lookups_total{cache="response",result="${result}"}`);
    const counts = () => Promise.all([...lookups, 'response_cache_bypasses_total'].map(metric));
    const before = await counts();
    for (const table of ['tags', 'tags', 'tags', 'notes']) await read(shop.service, `/rest/v1/${table}`);
    expect((await counts()).map((count, index) => count - Number(before[index]))).toEqual([2, 1, 1]);
  });

  it('repeats an answer with its headers, and honours its tag', async () => {
    const path = '/rest/v1/products?order=id&limit=1&cursor=';
    const miss = await shop.service.get(path).expect(200).expect('X-Cache', 'MISS');
    const hit = await shop.service.get(path).expect(200).expect('X-Cache', 'HIT');
    expect(hit.text).toBe(miss.text);
    for (const name of ['etag', 'content-range', 'content-type', 'rowgate-next-cursor'])
      expect(hit.headers[name]).toBe(miss.headers[name] ?? 'a value');
    await shop.service.get(path).set('If-None-Match', String(miss.headers.etag)).expect(304).expect('X-Cache', 'HIT');
    await shop.service.head(path).expect(200).expect('X-Cache', 'MISS');
    await shop.service.head(path).expect(200).expect('X-Cache', 'HIT');
    await shop.service.get(path).expect(200, miss.text);
  });

  it('tells negotiated headers, keys and bodies apart', async () => {
    await warm(shop.service, SAW);
    expect(await cacheOf(shop.service, SAW, { 'X-Trace': '1' })).toBe('HIT');
    expect(await cacheOf(shop.service, SAW, { Accept: 'text/csv' })).toBe('MISS');
    expect(await cacheOf(shop.service, SAW, { Prefer: 'count=exact' })).toBe('MISS');
    const { body } = await server.admin.post(`/admin/v1/projects/${shop.id}/keys`).send({ role: 'service' });
    await eventually(() => warm(shop.service, SAW));
    expect(await cacheOf(shop.withKey(body.key), SAW)).toBe('MISS');
    await shop.anon.get(SAW).expect(401);
    const query = (id: number) =>
      shop.service.post('/rest/v1/_query').send({ from: 'products', select: ['id'], where: { id: { $eq: id } } });
    await query(1).expect('X-Cache', 'MISS');
    await query(2).expect(200, [{ id: 2 }]);
    await query(1)
      .expect('X-Cache', 'HIT')
      .expect(200, [{ id: 1 }]);
  });

  it('keys on any header when a policy reads headers', async () => {
    const user = shop.user({ sub: 'ann' });
    expect(await warm(user, '/rest/v1/regional', { 'X-Region': 'eu' })).toEqual([{ region: 'eu' }]);
    expect(await warm(user, '/rest/v1/regional', { 'X-Region': 'us' })).toEqual([{ region: 'us' }]);
  });

  it.each(['notes', 'brief?select=*,products(*,product_tags(*))', 'rpc/in_team?t=1'])('bypasses %s', async (path) => {
    expect(await cacheOf(shop.service, `/rest/v1/${path}`)).toBe('BYPASS');
  });

  it('keeps no stream, error or cookie', async () => {
    for (let round = 0; round < 2; round++) {
      expect(await cacheOf(shop.service, SAW, { Prefer: 'stream', Accept: 'text/csv' })).toBe('BYPASS');
      await shop.service.get('/rest/v1/products?id=eq.x').expect(400).expect('X-Cache', 'MISS');
      await shop.service.get('/rest/v1/baked?select=cookie').expect('Set-Cookie', 'a=b').expect('X-Cache', 'MISS');
    }
  });

  it('ends with the shortest lifetime involved', async () => {
    const path = '/rest/v1/products?select=id,brief(id)';
    await eventually(() => warm(shop.service, path));
    await eventually(async () => expect(await cacheOf(shop.service, path)).toBe('MISS'));
  });

  it('stays within its bytes', async () => {
    await warm(shop.service, SAW);
    for (let index = 0; index < 30; index++) await read(shop.service, `${SAW}&name=neq.${'x'.repeat(1000)}${index}`);
    expect(await metric('response_cache_bytes')).toBeLessThanOrEqual(BYTES);
    expect(await cacheOf(shop.service, SAW)).toBe('MISS');
  });

  it('is off until the settings ask for it, and refuses a bad lifetime', async () => {
    const plain = await server.createProject({ sql: SHOP });
    const set = (cache: unknown) => server.admin.patch(`/admin/v1/projects/${plain.id}`).send({ settings: { cache } });
    expect(await cacheOf(plain.service, SAW)).toBeUndefined();
    expect((await set({ products: 0 }).expect(400)).text).toContain('settings.cache.products');
    await set(CACHE).expect(200);
    await eventually(() => warm(plain.service, SAW));
    await set(null).expect(200);
    expect(await cacheOf(plain.service, SAW)).toBeUndefined();
  });
});

describe('invalidation', () => {
  const post = (path: string, body: object) => shop.service.post(`/rest/v1/${path}`).send(body);
  const update = (name: string) => ({ type: 'update', from: 'products', values: { name }, where: { id: { $eq: 1 } } });

  it.each<[string, (name: string) => PromiseLike<{ ok: boolean }>]>([
    ['the table', (name) => rename(shop.service, name)],
    ['a view', (name) => shop.service.patch('/rest/v1/names?id=eq.1').send({ name })],
    ['_query', (name) => post('_query', update(name))],
    ['_transaction', (name) => post('_transaction', { operations: [update(name)] })],
    ['a function', (name) => post('rpc/set_name', { name })],
    ['a trigger', (name) => post('renames', { name })],
    ['SQL', (name) => post('sql', { query: 'update products set name = $1 where id = 1', params: [name] })],
    ['a migration', (name) => shop.migrate(`update products set name = '${name}' where id = 1`)],
  ])('follows a write through %s', async (name, write) => {
    const paths = [SAW, '/rest/v1/names?select=name&id=eq.1'];
    for (const path of paths) await warm(shop.service, path);
    expect(await write(name)).toMatchObject({ ok: true });
    for (const path of paths) expect(await read(shop.service, path)).toEqual({ cache: 'MISS', rows: [{ name }] });
  });

  it.each<[string, string, () => PromiseLike<{ ok: boolean }>]>([
    [
      'an embed',
      'products?select=categories(name)',
      () => shop.service.patch('/rest/v1/categories?id=eq.1').send({ name: 'x' }),
    ],
    ['a junction', 'products?select=tags(name)', () => post('product_tags', { product_id: 1, tag_id: 1 })],
    ['a partition', 'early_events', () => post('events', { id: 1 })],
    ['a cascade', 'pets', () => shop.service.delete('/rest/v1/owners?id=eq.1')],
    ['a computed field', 'products?select=note_count', () => post('notes', { body: 'x' })],
    [
      'a nested insert',
      'products?select=id',
      () =>
        post('_query', {
          type: 'insert',
          from: 'categories',
          with: ['products'],
          values: [{ id: 2, products: [{ id: 3 }] }],
        }),
    ],
  ])('reaches through %s', async (_, path, write) => {
    const before = await warm(shop.service, `/rest/v1/${path}`);
    expect(await write()).toMatchObject({ ok: true });
    expect((await read(shop.service, `/rest/v1/${path}`)).rows).not.toEqual(before);
  });

  it.each(['docs', 'files'])('takes %s away with the membership that its policy reads', async (table) => {
    const [ann, path] = [shop.user({ sub: 'ann' }), `/rest/v1/${table}`];
    await post('members', { team: 1, member: 'ann' }).expect(201);
    expect(await warm(ann, path)).toHaveLength(1);
    expect(await warm(shop.user({ sub: 'bob' }), path)).toEqual([]);
    await shop.service.delete('/rest/v1/members?member=eq.ann').expect(200);
    expect((await read(ann, path)).rows).toEqual([]);
  });

  describe('through functions that are not called by name', () => {
    const COUNTED = 'language sql stable as $$ select count(*)::int from marks $$';
    const OPERATOR = `create function counted(int, int) returns int ${COUNTED};
      create operator ### (function = counted, leftarg = int, rightarg = int);`;
    const MARKING = `create function mark() returns int language sql as $$ insert into marks values (1) returning 1 $$;`;

    async function cached(sql: string, path: string) {
      const settings = { cache: { seen: 60, marks: 60 } };
      const { service } = await server.createProject({ sql: `create table marks (id int); ${sql}`, settings });
      await eventually(() => warm(service, `/rest/v1/${path}`));
      return service;
    }

    it.each([
      ['an operator', `${OPERATOR} create view seen as select 1 ### 1 as n`],
      [
        'an aggregate',
        `create function counted(int, int) returns int ${COUNTED};
         create aggregate tally(int) (sfunc = counted, stype = int, initcond = 0);
         create view seen as select tally(1) as n`,
      ],
      [
        "a domain's check",
        `${OPERATOR} create domain checked as int check (value ### 1 < 9); create domain nested as checked;
         create view seen as select 1::nested as n`,
      ],
      [
        "a column's cast",
        `create type mood as enum ('calm'); create function counted(mood) returns int ${COUNTED};
         create cast (mood as int) with function counted(mood);
         create table seen (n mood); insert into seen values ('calm')`,
      ],
    ])('reaches a read by %s', async (_, sql) => {
      const path = 'seen?select=n::int';
      const service = await cached(sql, path);
      await service.post('/rest/v1/marks').send({ id: 1 }).expect(201);
      expect(await read(service, `/rest/v1/${path}`)).toEqual({ cache: 'MISS', rows: [{ n: 1 }] });
    });

    it.each([
      ["a domain's default", `create domain marked as int default mark(); create table notes (id int, n marked)`],
      [
        "the check of an array's domain",
        `create domain marked as int check (mark() = 1); create table notes (id int, n marked[] default array[1])`,
      ],
      [
        'an operator in a default',
        `create function marking(int) returns int language sql as 'select mark()';
         create operator ### (function = marking, rightarg = int); create table notes (id int, n int default ### 1)`,
      ],
    ])('follows a write by %s', async (_, sql) => {
      const service = await cached(MARKING + sql, 'marks?limit=1');
      await service.post('/rest/v1/notes').send({ id: 1 }).expect(201);
      expect((await read(service, '/rest/v1/marks?limit=1')).rows).toEqual([{ id: 1 }]);
    });

    it("takes no fright at an extension's type or a plain domain", async () => {
      const service = await cached(
        `create extension citext; create domain email as citext check (value like '%@%');
         create table people (address email); create view seen as select * from people where address = 'a@b'`,
        'seen',
      );
      await warm(service, '/rest/v1/marks');
      await service.post('/rest/v1/people').send({ address: 'a@b' }).expect(201);
      expect(await cacheOf(service, '/rest/v1/marks')).toBe('HIT');
      await warm(service, '/rest/v1/seen');
      await service.post('/rest/v1/marks').send({ id: 1 }).expect(201);
      expect(await cacheOf(service, '/rest/v1/seen')).toBe('HIT');
    });
  });

  it('leaves unrelated entries alone', async () => {
    const ann = shop.user({ sub: 'ann' });
    await warm(shop.service, SAW);
    await warm(ann, '/rest/v1/docs');
    await post('notes', { body: 'x' }).expect(201);
    expect([await cacheOf(shop.service, SAW), await cacheOf(ann, '/rest/v1/docs')]).toEqual(['HIT', 'HIT']);
  });
});
