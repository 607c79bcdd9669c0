import { ADMIN_TOKEN, ensureBuilt, runCli, startApp, type TestApp, type TestProject } from '../../support';
import { adviceOf, read } from './helpers';

ensureBuilt();

let app: TestApp;
let project: TestProject;
beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({
    sql: 'create table notes (id int); alter table notes enable row level security',
  });
  await read(project, 'notes?id=eq.1');
});
afterAll(() => app.close());

const advise = (...args: string[]) => runCli({ ADMIN_TOKEN }, ['advise', '--url', app.url, ...args]);

test('prints a table and the statements, and succeeds', async () => {
  const { code, stdout } = await advise(project.id);
  const { indexes, security } = await adviceOf(project);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^1 +Medium +btree_index +notes +Column "id"/m);
  expect(stdout).toMatch(/^2 +Low +rls_without_policy +notes /m);
  expect(stdout).toContain(`${indexes[0]!.create_sql}; -- 1\n${security[0]!.fix_sql}; -- 2`);
});

test('fails on request, from the given level up', async () => {
  const { code, stdout } = await advise(project.id, '--json', '--fail-on', 'medium');
  expect([code, JSON.parse(stdout)]).toEqual([2, await adviceOf(project)]);
  expect((await advise(project.id, '--fail-on', 'high')).code).toBe(0);
});

test('names a project that does not exist', async () => {
  expect(await advise('nobody')).toMatchObject({ code: 1, stderr: expect.stringContaining('nobody') });
});
