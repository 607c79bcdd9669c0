import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  ADMIN_TOKEN,
  apiClient,
  createDatabase,
  createTempDir,
  ensureBuilt,
  eventually,
  runCli,
  startProcess,
} from '../../support';
import type { TestDatabase, TestProcess } from '../../support';

ensureBuilt();

let database: TestDatabase;
let server: TestProcess | undefined;

async function start(env = {}) {
  server = startProcess({ DATABASE_URL: database.url, ADMIN_TOKEN, ...env });
  return { process: server, ...apiClient(await server.ready()) };
}

/** Starts a request that waits inside PostgreSQL until `release`. */
async function holdRequest({ createProject }: ReturnType<typeof apiClient>) {
  const project = await createProject();
  const holder = await database.pool.connect();
  await holder.query('select pg_advisory_lock(1)');
  const outcome = project.migrate('select pg_advisory_xact_lock(1)').catch((error: unknown) => error);
  await eventually(async () => {
    const { rowCount } = await holder.query(
      `select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'`,
    );
    return rowCount === 1;
  });
  return { outcome, release: () => holder.release(true) };
}

beforeAll(async () => {
  database = await createDatabase();
});
afterEach(() => server?.stop('SIGKILL'));
afterAll(() => database.drop());

describe('rowgate serve', () => {
  it('finishes a request in flight on SIGTERM, takes no more, and exits 0', async () => {
    const api = await start();
    const request = await holdRequest(api);
    const exited = api.process.stop();
    await eventually(() => expect(api.http.get('/health/ready')).rejects.toThrow(/ECONNREFUSED/));
    request.release();
    expect(await request.outcome).toMatchObject({ status: 201 });
    const { code, stdout } = await exited;
    expect(code).toBe(0);
    expect(stdout).not.toContain(ADMIN_TOKEN);
  });

  it('cuts off a request that outlasts SHUTDOWN_TIMEOUT_MS', async () => {
    const api = await start({ SHUTDOWN_TIMEOUT_MS: '0' });
    const request = await holdRequest(api);
    expect(await api.process.stop()).toMatchObject({ code: 0 });
    request.release();
    expect(await request.outcome).toMatchObject({ code: 'ECONNRESET' });
  });

  it('stops when npm ends the shell that it runs in', async () => {
    server = startProcess({ DATABASE_URL: database.url, ADMIN_TOKEN, npm_lifecycle_event: 'start' }, [], {
      shell: true,
    });
    const { http } = apiClient(await server.ready());
    await server.stop();
    await expect(http.get('/health/live')).rejects.toThrow(/ECONNREFUSED/);
  });

  it('names PORT when it is taken', async () => {
    const { port } = new URL((await start()).url);
    const result = await runCli({ DATABASE_URL: database.url, ADMIN_TOKEN, PORT: port }, []);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/^rowgate: PORT is in use.*\n$/) });
  });

  it('stops with one line on a wrong value in .env', async () => {
    const directory = createTempDir();
    writeFileSync(join(directory.path, '.env'), 'POOL_SIZE=many\n');
    const result = await runCli({}, [], { cwd: directory.path });
    directory.remove();
    expect(result).toEqual({
      code: 1,
      stdout: '',
      stderr: 'rowgate: POOL_SIZE must be a whole number from 1 to 1000\n',
    });
  });

  it('does not take a mistyped command for itself', async () => {
    expect(await runCli({}, ['migrat'])).toMatchObject({ code: 1, stderr: expect.stringContaining('"migrat"') });
  });
});
