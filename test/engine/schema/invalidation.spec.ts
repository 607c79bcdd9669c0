import { eventually, startApp, type TestApp, type TestProject } from '../../support';
import { watchIntrospections } from './introspections';
import { notificationsHeard } from './notifications';

const introspections = watchIntrospections();
let first: TestApp;
let second: TestApp;

beforeAll(async () => {
  first = await startApp();
  second = await startApp({ database: first.database });
});

afterAll(async () => {
  await second.close();
  await first.close();
});

const createProject = () => first.createProject({ sql: 'create table notes (id int)' });
const get = (server: TestApp, project: TestProject, table: string) =>
  server.http.get(`/rest/v1/${table}`).set('apikey', project.keys.service);
const versionOn = async (server: TestApp, project: TestProject) =>
  (await get(server, project, 'notes').expect(200)).headers['x-schema-version'];

test('a migration shows at once on its own instance, and on the other when its notification arrives', async () => {
  const project = await createProject();
  const before = await versionOn(first, project);
  expect(before).toMatch(/^[0-9a-f]{64}$/);
  expect(await versionOn(second, project)).toBe(before);

  await project.migrate('create table added (id int)');
  await get(first, project, 'added').expect(200);
  await notificationsHeard(second);
  await get(second, project, 'added').expect(200);

  const after = await versionOn(first, project);
  expect(after).not.toBe(before);
  expect(await versionOn(second, project)).toBe(after);
});

test('the event trigger announces DDL run by hand', async () => {
  const project = await createProject();
  await notificationsHeard(first, second);
  for (const server of [first, second]) await get(server, project, 'notes?select=body').expect(400);
  await first.database.query(`alter table ${project.schema}.notes add column body text`);
  for (const server of [first, second]) await eventually(() => get(server, project, 'notes?select=body').expect(200));
});

test('NOTIFY pgrst announces what no event trigger saw, and a migration elsewhere does not', async () => {
  const [project, neighbour] = [await createProject(), await createProject()];
  await notificationsHeard(second);
  const before = await versionOn(second, project);

  await first.database.query(`
    set local session_replication_role = replica;
    alter table ${project.schema}.notes add column body text`);
  await neighbour.migrate('create table added ()');
  await notificationsHeard(second);
  expect(await versionOn(second, project)).toBe(before);

  await first.database.query("notify pgrst, 'reload schema'");
  await eventually(() => get(second, project, 'notes?select=body').expect(200));
});

test('concurrent misses introspect once', async () => {
  const project = await createProject();
  const cold = await startApp({ database: first.database });
  try {
    const burst = () => Promise.all(Array.from({ length: 20 }, () => get(cold, project, 'notes').expect(200)));
    expect(await introspections.during(burst)).toBe(1);
  } finally {
    await cold.close();
  }
});
