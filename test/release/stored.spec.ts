import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sign } from 'jsonwebtoken';
import supertest from 'supertest';
import {
  ADMIN_TOKEN,
  apiClient,
  ensureBuilt,
  eventually,
  queryOnce,
  startPostgres,
  startProcess,
  type TestProcess,
} from '../support';
import { readJson, readText, RELEASES } from './releases';
import { ADA, AUDIENCE, listedRequests, send, type Stored } from './stored';

ensureBuilt();

describe.each(RELEASES)('what %s stored', (release) => {
  const { projects, userTokens, adminAnswers, idempotentWrites, dataFolder } = readJson(
    release,
    'stored.json',
  ) as Stored;
  const { shop, legacy, demo } = projects;
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  let server: TestProcess | undefined;
  let api: ReturnType<typeof apiClient>;

  const inFolder = (name: string) => join(postgres.dataDir, name);
  const databaseUrl = (): string => JSON.parse(readFileSync(inFolder('server.json'), 'utf8')).databaseUrl;
  const withKey = (key: string | undefined) => supertest.agent(api.url).set('apikey', key!);
  const asUser = (token: string) => withKey(shop.keys.anon).auth(token, { type: 'bearer' });
  const runSql = (key: string | undefined, query: string) => withKey(key).post('/rest/v1/sql').send({ query });
  const orderCount = async () => (await withKey(shop.keys.service).get('/rest/v1/orders').expect(200)).body.length;

  // The built server starts on a data folder that holds the release's database and the files that it kept beside it.
  beforeAll(async () => {
    postgres = await startPostgres();
    await queryOnce(postgres.url, readText(release, 'control.sql'));
    await postgres.stop();
    writeFileSync(inFolder('admin-token'), `${ADMIN_TOKEN}\n`);
    writeFileSync(inFolder('demo-keys.json'), JSON.stringify(demo.keys));
    server = startProcess({ DATA_DIR: postgres.dataDir });
    api = apiClient(await server.ready());
  });
  afterAll(async () => {
    await server?.stop();
    await postgres.remove();
  });

  describe('the data folder', () => {
    test('has the major version of PostgreSQL, since no other opens it', () => {
      expect(readFileSync(inFolder('postgres/data/PG_VERSION'), 'utf8').trim()).toBe(dataFolder.postgresVersion);
    });

    test('has each file in its place', () => {
      expect(dataFolder.files.filter((name) => !existsSync(inFolder(name)))).toEqual([]);
    });

    test('is opened as its superuser, with the password in its file', () => {
      expect(new URL(databaseUrl())).toMatchObject({
        username: dataFolder.superuser,
        password: readFileSync(inFolder('postgres/password'), 'utf8').trim(),
        pathname: `/${dataFolder.database}`,
      });
    });

    test("gives the admin token and the demo's keys", async () => {
      await api.admin.get('/admin/v1/projects').expect(200);
      expect((await server!.waitFor(/ANON_KEY=(\S+)/))[1]).toBe(demo.keys.anon);
    });
  });

  // These come before the tests that change the database.
  test.each(Object.entries(adminAnswers))('GET %s holds all that it held', async (path, answer) => {
    expect((await api.admin.get(path).expect(200)).body).toMatchObject(answer);
  });

  test('the anon key reads what is granted to it, and writes nothing', async () => {
    const anon = withKey(shop.keys.anon);
    await anon.get('/rest/v1/products?select=name&id=eq.1').expect(200, [{ name: 'Café' }]);
    await anon.get('/rest/v1/orders').expect(401);
    await anon.post('/rest/v1/orders').send({ product_id: 1 }).expect(403);
  });

  test('the service key passes row security and the policy', async () => {
    expect(await orderCount()).toBe(4);
    await withKey(shop.keys.service)
      .get('/rest/v1/products?select=cost&id=eq.3')
      .expect(200, [{ cost: 99 }]);
  });

  test('the custom key keeps to its permissions', async () => {
    const custom = withKey(shop.keys.custom);
    expect((await custom.get('/rest/v1/orders').expect(200)).body).toHaveLength(4);
    await custom.post('/rest/v1/orders').send({ product_id: 1 }).expect(403);
    await custom.get('/rest/v1/products').expect(403);
  });

  test('a revoked key stays revoked, and no key reaches another project', async () => {
    await withKey(shop.keys.revoked).get('/rest/v1/products').expect(401);
    await withKey(legacy.keys.service).get('/rest/v1/products').expect(404);
    await runSql(legacy.keys.service, 'select * from proj_shop.products').expect(403);
  });

  test("a user's token is checked with the stored secret and audience, and row security applies", async () => {
    await asUser(userTokens.ada)
      .get('/rest/v1/orders?select=id&order=id')
      .expect(200, [{ id: 1 }, { id: 4 }]);
    const expiresIn = 60;
    for (const token of [
      sign({ sub: ADA, aud: AUDIENCE }, legacy.secret, { expiresIn }),
      sign({ sub: ADA, aud: 'another-app' }, shop.secret, { expiresIn }),
    ]) {
      await asUser(token).get('/rest/v1/orders').expect(401);
    }
  });

  test('the policy narrows rows, columns and tables, by role', async () => {
    await asUser(userTokens.ada)
      .get('/rest/v1/products?order=id')
      .expect(200, [
        { id: 1, name: 'Café', listed: true },
        { id: 2, name: 'Tea', listed: true },
      ]);
    await asUser(userTokens.ada).get('/rest/v1/events').expect(403);
    await asUser(userTokens.operator)
      .get('/rest/v1/products?select=cost&id=eq.3')
      .expect(200, [{ cost: 99 }]);
  });

  test('the postgrest preset and the changed settings apply', async () => {
    const anon = withKey(legacy.keys.anon);
    await anon.post('/rest/v1/notes').send({ body: 'four' }).expect(201, '');
    await anon
      .get('/rest/v1/notes?select=id&order=id.desc')
      .expect('Server-Timing', /dur=/)
      .expect(200, [{ id: 4 }, { id: 3 }]);
  });

  test('the allow-list admits each recorded shape with other values', async () => {
    for (const [shape, request] of Object.entries(listedRequests(api.url, shop.keys.listed!, 2))) {
      const { ok, body } = await request();
      expect({ shape, error: ok ? null : body }).toEqual({ shape, error: null });
    }
  });

  test('the allow-list refuses another shape', async () => {
    const refused = await withKey(shop.keys.listed).get('/rest/v1/products?select=id,cost&id=eq.1').expect(403);
    expect(refused.body.code).toBe('RG766');
  });

  test('an applied migration is a 200 with its own text, and a 409 with another', async () => {
    for (const [id, { migrations }] of Object.entries(projects)) {
      const path = `/admin/v1/projects/${id}/migrations`;
      for (const { name, sql } of migrations) {
        expect((await api.admin.get(`${path}/${name}`).expect(200)).body.sql).toBe(sql);
        await api.admin.post(path).send({ name, sql }).expect(200);
        await api.admin.post(path).send({ name, sql: 'select 1' }).expect(409);
      }
    }
  });

  test('a new migration changes an old table, and its new table gets the default rights', async () => {
    const sql = 'alter table events add note text; create table tags as select 1 as id';
    await api.admin.post('/admin/v1/projects/shop/migrations').send({ name: '3_tags', sql }).expect(201);
    await withKey(shop.keys.service).get('/rest/v1/events?select=note').expect(200);
    await withKey(shop.keys.service)
      .get('/rest/v1/tags')
      .expect(200, [{ id: 1 }]);
  });

  test('a table made by hand gets the default rights, and is served', async () => {
    await withKey(legacy.keys.service).get('/rest/v1/by_hand').expect(404);
    await queryOnce(databaseUrl(), 'create table proj_legacy.by_hand (id int)');
    await eventually(() => withKey(legacy.keys.service).get('/rest/v1/by_hand').expect(200), 5000);
  });

  test("/sql runs on the project's stored login", async () => {
    const query = 'select session_user as login, count(*)::int as products from products';
    const { roles } = (await api.admin.get('/admin/v1/projects/shop').expect(200)).body;
    expect((await runSql(shop.keys.service, query).expect(200)).body.rows).toEqual([
      { login: roles.login, products: 3 },
    ]);
  });

  test.each(Object.entries(idempotentWrites))('the idempotency record of a %s replays', async (_caller, write) => {
    const { status, text } = await send(api.url, write).expect('Idempotent-Replayed', 'true');
    expect({ status, text }).toEqual(write.answer);
    await send(api.url, { ...write, body: '{"product_id":3}' }).expect(422);
    expect(await orderCount()).toBe(4);
  });

  test('a date in a JSON body is read month first', async () => {
    await withKey(shop.keys.service)
      .post('/rest/v1/events?select=happened_on')
      .send({ happened_on: '03/04/2025' })
      .expect(201, [{ happened_on: '2025-03-04' }]);
  });

  test('a project is deleted with its schema, roles and keys', async () => {
    for (const key of Object.values(demo.keys)) await withKey(key).get('/rest/v1/notes').expect(200);
    await api.admin.delete('/admin/v1/projects/demo?confirm=demo').expect(204);
    for (const key of Object.values(demo.keys)) await withKey(key).get('/rest/v1/notes').expect(401);
    const leftBehind = `
      select rolname from pg_roles where starts_with(rolname, 'rg_demo_')
      union all select nspname from pg_namespace where nspname = 'proj_demo'`;
    expect((await queryOnce(databaseUrl(), leftBehind)).rows).toEqual([]);
  });
});
