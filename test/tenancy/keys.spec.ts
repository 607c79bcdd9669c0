import { createHash } from 'node:crypto';
import { AdminClient } from '@tenancy/cli/admin-client';
import { startApp, type TestApp, type TestProject } from '../support';
import { changesDuring, findKey, PROJECTS } from './helpers';

let app: TestApp;
let project: TestProject;
let keys: string;
beforeAll(async () => {
  app = await startApp();
  project = await app.createProject();
  keys = `${PROJECTS}/${project.id}/keys`;
});
afterAll(() => app.close());

const createKey = async (body: object) => (await app.admin.post(keys).send(body).expect(201)).body;

it('stores a key as its hash, and shows it once', async () => {
  const { key, ...view } = await createKey({ role: 'service', name: 'cron' });
  const { rows } = await app.database.query('select hash, k::text as whole from rowgate.keys k where id = $1', [
    view.id,
  ]);
  expect(rows[0].hash).toEqual(createHash('sha256').update(key).digest());
  expect(rows[0].whole).not.toContain(key);
  expect((await app.admin.get(`${keys}/${view.id}`).expect(200)).body).toEqual(view);
  expect((await app.admin.get(keys).expect(200)).body).toContainEqual(view);
});

it("changes a custom key's permissions", async () => {
  const { id, key } = await createKey({ role: 'custom', permissions: { orders: ['read'] } });
  expect(await findKey(app, key)).toMatchObject({ id, role: 'custom', permissions: { orders: ['read'] } });
  await app.admin
    .patch(`${keys}/${id}`)
    .send({ permissions: { total: ['execute'] } })
    .expect(200);
  await app.admin.patch(`${keys}/${id}`).send({ name: 'reports' }).expect(200);
  expect((await findKey(app, key))!.permissions).toEqual({ total: ['execute'] });
});

it('revokes a key, and tells the other instances', async () => {
  const other = await startApp({ database: app.database });
  try {
    const { id, key } = await createKey({ role: 'anon' });
    expect(await changesDuring(other, () => app.admin.delete(`${keys}/${id}`).expect(204))).toEqual([
      `project:${project.id}`,
    ]);
    expect(await findKey(other, key)).toBeNull();
    await app.admin.delete(`${keys}/${id}`).expect(404);
  } finally {
    await other.close();
  }
});

it("does not reach a key through another project's path", async () => {
  const { id, key } = await createKey({ role: 'anon' });
  const neighbour = await app.createProject();
  await app.admin.delete(`${PROJECTS}/${neighbour.id}/keys/${id}`).expect(404);
  expect(await findKey(app, key)).not.toBeNull();
});

it.each([
  [{}, 'role'],
  [{ role: 'custom' }, 'permissions'],
  [{ role: 'service', permissions: { orders: ['read'] } }, 'custom'],
  [{ role: 'custom', permissions: { orders: ['write'] } }, 'orders'],
  [{ role: 'anon', permission: {} }, 'permission'],
])('refuses %j', async (body, word) => {
  expect((await app.admin.post(keys).send(body).expect(400)).text).toContain(word);
});

it('gives no permission map to a key that would ignore it', async () => {
  const { id } = await createKey({ role: 'service' });
  await app.admin.patch(`${keys}/${id}`).send({ permissions: {} }).expect(400);
});

it.each(['nope', '%00', '-'.repeat(36)])('has no key %s', async (id) => {
  expect((await app.admin.get(`${keys}/${id}`).expect(404)).body.code).toBe('RG406');
});

describe('a name that matches nothing', () => {
  let id: string;
  beforeAll(async () => {
    ({ id } = await app.createProject({
      sql: 'create table posts (id int); create function total() returns int return 1',
    }));
  });
  const update = async (settings: object) =>
    (await app.admin.patch(`${PROJECTS}/${id}`).send({ settings }).expect(200)).body;

  it('is stored in the settings, with a warning that offers the nearest', async () => {
    const overrides = [
      { table: 'totl', role: 'service', limit: 1 },
      { table: 'total', role: 'anon', limit: 1 },
    ];
    expect(await update({ cache: { prots: 60, posts: 60 }, rateLimit: { limit: 9, overrides } })).toMatchObject({
      settings: { cache: { prots: 60 } },
      warnings: [
        'settings.cache names "prots", and the project has no such table. Did you mean "posts"?',
        expect.stringMatching(/overrides names "totl".* table or function. Did you mean "total"/),
        expect.stringMatching(/overrides names "service".* no such role/),
      ],
    });
    expect(await update({ cache: { posts: 60 } })).not.toHaveProperty('warnings');
  });

  it('is warned of in a new project', async () => {
    const { body } = await app.admin
      .post(PROJECTS)
      .send({ name: 'New', settings: { cache: { posts: 60 } } })
      .expect(201);
    expect(body.warnings).toEqual(['settings.cache names "posts", and the project has no such table.']);
  });

  it('is warned of in a permission map', async () => {
    const permissions = { Posts: ['read', 'create'], posts: ['read', 'execute'], total: ['execute'] };
    const { body } = await app.admin.post(`${PROJECTS}/${id}/keys`).send({ role: 'custom', permissions }).expect(201);
    const warnings = [
      expect.stringMatching(/^permissions names "Posts".* table. Did you mean "posts"/),
      expect.stringMatching(/^permissions names "posts".* no such function/),
    ];
    expect(body.warnings).toEqual(warnings);
    const changed = await app.admin.patch(`${PROJECTS}/${id}/keys/${body.id}`).send({ permissions }).expect(200);
    expect(changed.body.warnings).toEqual(warnings);
  });

  it("reaches the command line's stderr", async () => {
    const stderr = jest.spyOn(console, 'error').mockImplementation();
    await new AdminClient(app.url, app.adminToken).call('PATCH', [id], { settings: { cache: { prots: 60 } } });
    expect(stderr.mock.calls).toEqual([[expect.stringMatching(/^Warning: .*"prots".*"posts"/)]]);
    stderr.mockRestore();
  });
});
