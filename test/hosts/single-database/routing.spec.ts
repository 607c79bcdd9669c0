import { createFixture, type Fixture } from './fixtures';

const TAKEN_NAMES = ['schema', 'sql', '_query', '_types', 'health', 'rest', 'rpc', 'admin', 'naïve'];

let fixture: Fixture;
let server: Awaited<ReturnType<Fixture['start']>>;

const countObjects = async () =>
  (
    await fixture.database.query(`select (select count(*) from pg_class) + (select count(*) from pg_proc)
      + (select count(*) from pg_namespace) + (select count(*) from pg_event_trigger) as total`)
  ).rows[0].total;

beforeAll(async () => {
  fixture = await createFixture();
  const views = [...TAKEN_NAMES.map((name) => ['api', name]), ['other', 'docs'], ['other', 'metrics']];
  await fixture.database.query(`
    ${views.map(([schema, name]) => `create view ${schema}."${name}" as select '${name}' as name;`).join('')}
    create table api.notes (id int primary key); grant insert on api.notes to public;`);
  server = await fixture.start({ PGRST_DB_SCHEMAS: 'api, other' });
});
afterAll(() => fixture.close());

test('tables and functions answer at the root and under /rest/v1', async () => {
  for (const prefix of ['', '/rest/v1']) {
    await server.http.get(`${prefix}/numbers?n=eq.2`).expect(200, [{ n: 2 }]);
    await server.http.get(`${prefix}/rpc/setting?name=request.path`).expect(200, `"${prefix}/rpc/setting"`);
  }
});

test('a write returns nothing unless asked, and its Location is at the root', async () => {
  await server.http.post('/notes').send({ id: 1 }).expect(201, '');
  await server.http
    .post('/notes')
    .set('Prefer', 'return=headers-only')
    .send({ id: 2 })
    .expect('Location', '/notes?id=eq.2');
});

test.each(TAKEN_NAMES)('a table named %s is reachable at the root', async (name) => {
  await server.http.get(`/${encodeURIComponent(name)}`).expect(200, [{ name }]);
});

test.each(['docs', 'metrics'])('a table wins over /%s, except on the admin port', async (name) => {
  await server.http.get(`/${name}`).set('Accept-Profile', 'other').expect(200, [{ name }]);
  const own = await server.admin.get(`/${name}`).set('Accept-Profile', 'other');
  expect(own.body).not.toEqual([{ name }]);
  expect((await server.http.get(`/${name}`)).body.code).not.toBe('PGRST205');
});

test('the probes stay, and the admin API does not exist', async () => {
  await server.http.get('/health/ready').expect(200);
  await server.http.get('/admin/v1/projects').expect(404);
});

test('the admin port shows liveness and the schema cache, which the public port does not', async () => {
  await server.admin.get('/live').expect(200, '');
  const { body } = await server.admin.get('/schema_cache').expect(200);
  expect(body.dbTables).toContainEqual(expect.objectContaining({ schema: 'api', name: 'notes', primaryKey: ['id'] }));
  await server.http.get('/schema_cache').expect(404);
});

test('nothing is created in the database, even by a superuser', async () => {
  const before = await countObjects();
  const { http } = await fixture.start({ PGRST_DB_URI: fixture.database.url });
  await http.get('/numbers').expect(200);
  expect(await countObjects()).toBe(before);
});
