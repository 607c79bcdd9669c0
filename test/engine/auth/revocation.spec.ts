import { setTimeout as sleep } from 'node:timers/promises';
import { ChangeFeed } from '@platform/database/change-feed';
import { KeyDirectory } from '@tenancy/auth/key-directory';
import { eventually, startApp, type TestApp, type TestProject } from '../../support';
import { WHOAMI } from './fixtures';

let near: TestApp;
let far: TestApp;
let project: TestProject;

beforeAll(async () => {
  near = await startApp();
  far = await startApp({ database: near.database });
  project = await near.createProject({ sql: WHOAMI });
});
afterAll(async () => {
  await far.close();
  await near.close();
});
afterEach(() => jest.restoreAllMocks());

const read = (server: TestApp, key: string) => server.http.get('/rest/v1/whoami').set('apikey', key);

async function createKey(body: object = { role: 'service' }) {
  const created = await near.admin.post(`/admin/v1/projects/${project.id}/keys`).send(body).expect(201);
  const { id, key } = created.body as { id: string; key: string };
  return { id, key, path: `/admin/v1/projects/${project.id}/keys/${id}` };
}

test('a revoked key ends at once on the instance that revoked it, and is announced to the others', async () => {
  const { key, path } = await createKey();
  for (const server of [near, far]) await read(server, key).expect(200);
  await near.admin.delete(path).expect(204);
  await read(near, key).expect(401);
  await eventually(() => read(far, key).expect(401));
  await read(far, project.keys.service).expect(200);
});

test('a narrowed permission map replaces the cached one', async () => {
  const { key, path } = await createKey({ role: 'custom', permissions: { whoami: ['read'] } });
  await read(far, key).expect(200);
  await near.admin
    .patch(path)
    .send({ permissions: { whoami: ['create'] } })
    .expect(200);
  await eventually(() => read(far, key).expect(403));
});

test('a rotated secret ends cached tokens on every instance', async () => {
  const token = project.token();
  const asUser = (server: TestApp) => read(server, project.keys.anon).set('Authorization', `Bearer ${token}`);
  for (const server of [near, far]) await asUser(server).expect(200);
  await near.admin
    .patch(`/admin/v1/projects/${project.id}`)
    .send({ jwt: { secret: 'r'.repeat(40) } })
    .expect(200);
  await asUser(near).expect(401);
  await eventually(() => asUser(far).expect(401));
});

test('a lookup that a revocation overtakes is not kept', async () => {
  const { key, path } = await createKey();
  const directory = near.app.get(KeyDirectory);
  const find = directory.find.bind(directory);
  jest.spyOn(directory, 'find').mockImplementationOnce(async (secret) => {
    const found = await find(secret);
    await near.admin.delete(path).expect(204);
    return found;
  });
  await read(near, key).expect(200);
  await read(near, key).expect(401);
});

test('an instance that hears no announcements trusts a key for under a second', async () => {
  const { id, key } = await createKey();
  await read(far, key).expect(200);
  jest.spyOn(far.app.get(ChangeFeed), 'listening', 'get').mockReturnValue(false);
  await near.database.query('delete from rowgate.keys where id = $1', [id]);
  await sleep(900);
  await read(far, key).expect(401);
});

test('unknown keys are looked up two at a time, and not again when repeated', async () => {
  const directory = far.app.get(KeyDirectory);
  const find = directory.find.bind(directory);
  let running = 0;
  let mostRunning = 0;
  const lookups = jest.spyOn(directory, 'find').mockImplementation(async (secret) => {
    mostRunning = Math.max(mostRunning, ++running);
    await sleep(5);
    return find(secret).finally(() => running--);
  });
  const keys = Array.from({ length: 20 }, (_, n) => `rg_anon_${String(n).padStart(48, '0')}`);
  await Promise.all(keys.flatMap((key) => [read(far, key).expect(401), read(far, key).expect(401)]));
  expect(mostRunning).toBeLessThanOrEqual(2);
  expect(lookups).toHaveBeenCalledTimes(20);
});
