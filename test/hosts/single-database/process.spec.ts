import { statSync } from 'node:fs';
import { join } from 'node:path';
import supertest from 'supertest';
import { ensureBuilt, eventually, runCli, startProcess, type TestProcess } from '../../support';
import { createFiles, createFixture, type Fixture } from './fixtures';

ensureBuilt();

const files = createFiles();
let fixture: Fixture;
let server: TestProcess | undefined;

beforeAll(async () => (fixture = await createFixture()));
afterEach(() => server?.stop());
afterAll(async () => {
  files.remove();
  await fixture.close();
});

test('serves a config file, warns of what it ignores, and reloads on signals', async () => {
  const file = files.write('postgrest.conf', 'db-max-rows = 1\ndb-max-row = 9');
  const running = (server = startProcess({ ...fixture.env, LOG_LEVEL: undefined }, ['serve', file]));
  const http = supertest(await running.ready());
  const firstRows = (...numbers: number[]) =>
    http.get('/numbers').expect(
      200,
      numbers.map((n) => ({ n })),
    );
  await running.waitFor(/db-max-row is not a known setting/);
  await eventually(() => firstRows(1));

  await fixture.database.query('create view api.fresh as select 1 as n');
  running.child.kill('SIGUSR1');
  await eventually(() => http.get('/fresh').expect(200));
  expect(running.output.stderr).not.toMatch(/debugger|inspector/i);

  files.write('postgrest.conf', 'db-max-rows = 2\ndb-pool = 3');
  running.child.kill('SIGUSR2');
  await running.waitFor(/db-pool has changed, which takes a restart/);
  await firstRows(1, 2);

  files.write('postgrest.conf', 'db-max-rows = "all"');
  running.child.kill('SIGUSR2');
  await running.waitFor(/last good one stays in force: db-max-rows must be/);
  await firstRows(1, 2);
  expect((await running.stop()).code).toBe(0);
});

test('binds unix sockets, also over those that a killed process left', async () => {
  const [api, admin] = [join(files.path, 'api.sock'), join(files.path, 'admin.sock')];
  const sockets = { PGRST_SERVER_UNIX_SOCKET: api, PGRST_ADMIN_SERVER_UNIX_SOCKET: admin };
  const at = (path: string) => supertest(`http+unix://${encodeURIComponent(path)}`);
  for (const mode of ['600', '666']) {
    await server?.stop('SIGKILL');
    server = startProcess({ ...fixture.env, ...sockets, PGRST_SERVER_UNIX_SOCKET_MODE: mode });
    await server.waitFor(/listening on unix:/);
    await eventually(() => at(admin).get('/ready').expect(200));
    await at(api).get('/numbers').expect(200);
    expect((statSync(api).mode & 0o777).toString(8)).toBe(mode);
  }
});

test('a wrong value stops the start with one line that names it', async () => {
  const { code, stderr } = await runCli({ ...fixture.env, PGRST_DB_POOL: '0' }, []);
  expect([code, stderr]).toEqual([1, 'rowgate: db-pool must be a whole number from 1 to 10000\n']);
});

test('--example prints a config file that serves, and --ready follows that server', async () => {
  const { stdout: example } = await runCli({}, ['--example']);
  expect(example).toContain('\ndb-pool = 10\n');
  const file = files.write('example.conf', example);
  const running = (server = startProcess({ ...fixture.env, PGRST_ADMIN_SERVER_PORT: '0' }, [file]));
  const http = supertest(await running.ready());
  await eventually(() => http.get('/numbers').expect(200));
  expect(running.output.stdout).not.toMatch(/not honoured|not a known/);

  const [, port] = await running.waitFor(/admin server is at http:\S+:(\d+)/);
  const ready = () => runCli({ PGRST_ADMIN_SERVER_PORT: port }, ['--ready', file]);
  expect(await ready()).toMatchObject({ code: 0, stdout: `OK: 127.0.0.1 port ${port}\n` });
  await running.stop();
  expect(await ready()).toMatchObject({ code: 1, stderr: expect.stringContaining('does not answer') });
  expect(await runCli({}, ['--ready'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('admin-server-port'),
  });
});

test('warns of a schema and a role that do not exist', async () => {
  const mistyped = { PGRST_DB_SCHEMAS: 'api,othr', PGRST_DB_ANON_ROLE: 'nobody_at_all' };
  server = startProcess({ ...fixture.env, ...mistyped, LOG_LEVEL: undefined });
  await server.waitFor(/db-anon-role names \S+nobody_at_all/);
  expect(server.output.stdout.match(/db-schemas names \W+\w+/g)).toEqual([expect.stringContaining('othr')]);
});
