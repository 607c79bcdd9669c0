import { eventually, startApp, type TestApp, type TestProject } from '../../support';
import { rowsOf, run, sessionsOf } from './helpers';

let server: TestApp;
let projects: TestProject[];

beforeAll(async () => {
  server = await startApp({ env: { SQL_CONNECTIONS: '3', SQL_POOL_SIZE: '2', SQL_IDLE_MS: '600000' } });
  projects = await Promise.all([1, 2, 3, 4, 5].map(() => server.createProject()));
});
afterAll(() => server.close());

test('many projects share the budget, each as its own login', async () => {
  const calls = [...projects, ...projects, ...projects].map(async (project) => {
    const [{ login }] = await rowsOf(project, 'select session_user::text login, pg_sleep(0.02)');
    expect(login).toContain(project.id);
    return (await sessionsOf(server.database)).length;
  });
  expect(Math.max(...(await Promise.all(calls)))).toBe(3);
});

test('one project holds no more than its pool', async () => {
  const calls = [1, 2, 3, 4, 5, 6].map(() => rowsOf(projects[0]!, 'select pg_backend_pid() pid, pg_sleep(0.1)'));
  expect(new Set((await Promise.all(calls)).map(([{ pid }]) => pid)).size).toBe(2);
});

test("a deleted project's connections close, and its successor gets its own", async () => {
  const login = async (project: TestProject) => (await rowsOf(project, 'select session_user::text login'))[0].login;
  const first = await server.createProject({ id: 'again' });
  const [{ pid }] = await rowsOf(first, 'select pg_backend_pid() pid');
  const before = await login(first);
  await server.admin.delete('/admin/v1/projects/again?confirm=again').expect(204);
  await eventually(
    async () => (await server.database.query(`select from pg_stat_activity where pid = ${pid}`)).rowCount === 0,
  );
  await run(first, 'select 1').expect(401);
  expect(await login(await server.createProject({ id: 'again' }))).not.toBe(before);
});

test('idle connections close', async () => {
  const brief = await startApp({ database: server.database, env: { SQL_IDLE_MS: '50' } });
  try {
    const project = await brief.createProject();
    await run(project, 'select 1').expect(200);
    await eventually(async () => (await sessionsOf(server.database, project)).length === 0);
  } finally {
    await brief.close();
  }
});
