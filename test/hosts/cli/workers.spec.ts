import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import supertest from 'supertest';
import {
  ADMIN_TOKEN,
  apiClient,
  createDatabase,
  createTempDir,
  ensureBuilt,
  eventually,
  ROOT,
  runCli,
  startProcess,
} from '../../support';
import type { TestDatabase, TestProcess } from '../../support';

ensureBuilt();
jest.setTimeout(120_000);

let database: TestDatabase;

beforeAll(async () => {
  database = await createDatabase();
});
afterAll(() => database.drop());

/** The processes that have logged an answer to the path. Each request of supertest has a connection of its own. */
function answerers({ output }: TestProcess, path: string) {
  const lines = output.stdout.split('\n').slice(0, -1);
  const answers = lines.filter((line) => line.startsWith('{') && line.includes(path));
  return [...new Set(answers.map((line) => (JSON.parse(line) as { pid: number }).pid))];
}

async function findWorkers(server: TestProcess, ask: () => PromiseLike<unknown>, path: string) {
  await eventually(async () => {
    await ask();
    return answerers(server, path).length === 2;
  });
  return answerers(server, path);
}

/** A process whose parent has gone may linger as a zombie. */
function isAlive(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
  } catch {
    return false;
  }
}

describe('two workers on the embedded database', () => {
  let server: TestProcess;
  let api: ReturnType<typeof apiClient>;
  let workers: number[];

  async function metric(series: string) {
    const { text } = await api.http.get('/metrics').expect(200);
    const lines = text.split('\n').filter((line) => line.startsWith(`rowgate_${series}`));
    return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  }

  beforeAll(async () => {
    server = startProcess({ WORKERS: '2', ADMIN_TOKEN, LOG_LEVEL: 'debug' });
    api = apiClient(await server.ready());
    workers = await findWorkers(server, () => api.admin.get('/admin/v1/projects/demo/keys').expect(200), '/keys');
  });
  afterAll(() => server.stop('SIGKILL'));

  it('makes the demo and announces itself once', () => {
    for (const text of ['project.create', 'Embedded PostgreSQL keeps', 'Rowgate is listening']) {
      expect(server.output.stdout.split(text)).toHaveLength(2);
    }
    expect(workers).not.toContain(server.child.pid);
  });

  it('keeps one rate limit for both, without Redis', async () => {
    const project = await api.createProject({
      sql: 'create table notes (id int primary key)',
      settings: { rateLimit: { limit: 3 } },
    });
    const statuses = [];
    for (let sent = 0; sent < 6; sent++) statuses.push((await project.service.get('/rest/v1/notes')).status);
    expect(statuses).toEqual([200, 200, 200, 429, 429, 429]);
  });

  it('sums the metrics, and keeps the counts of a worker that it replaces', async () => {
    const requests = 'http_requests_total{route="/health/live"';
    for (let sent = 0; sent < 7; sent++) await api.http.get('/health/live').expect(200);
    await eventually(async () => (await metric(requests)) === 7);
    expect([await metric(requests), await metric(requests), await metric('workers ')]).toEqual([7, 7, 2]);

    process.kill(workers[0]!, 'SIGKILL');
    await server.waitFor(/A worker has been replaced/);
    expect([await metric(requests), await metric(requests), await metric('workers ')]).toEqual([7, 7, 2]);
    expect(await metric('http_request_duration_seconds_count{route="/health/live"')).toBe(7);
    expect(await metric('workers_replaced_total')).toBe(1);
  });

  it('finishes a request on SIGTERM, and exits with 0', async () => {
    const project = await api.createProject();
    const migration = project.migrate('select pg_sleep(1.5)');
    await eventually(async () => (await metric('http_requests_in_flight')) === 2);
    const exit = server.stop();
    expect((await migration).status).toBe(201);
    expect(await exit).toMatchObject({ code: 0, stderr: '' });
    expect(workers.filter(isAlive)).toEqual([]);
  });
});

it('shares the addresses of a single database, reloads every worker, and takes them along when killed', async () => {
  await database.query('create table numbers as select generate_series(1, 5) as n');
  const { rows } = await database.query('select current_user as role');
  const directory = createTempDir();
  const [file, socket] = [join(directory.path, 'api.conf'), join(directory.path, 'admin.sock')];
  const configure = (maxRows: number) => writeFileSync(file, `db-max-rows = ${maxRows}\n`);
  configure(1);
  const server = startProcess(
    {
      WORKERS: '2',
      PGRST_DB_URI: database.url,
      PGRST_DB_ANON_ROLE: (rows[0] as { role: string }).role,
      PGRST_SERVER_HOST: '127.0.0.1',
      PGRST_SERVER_PORT: '0',
      PGRST_ADMIN_SERVER_UNIX_SOCKET: socket,
      PGRST_LOG_LEVEL: 'debug',
    },
    [file],
  );
  try {
    const http = supertest(await server.ready());
    const rowsFromBoth = async () => {
      const answers = [await http.get('/numbers'), await http.get('/numbers')];
      return answers.map(({ body }) => (body as unknown[]).length).join();
    };
    await eventually(async () => (await rowsFromBoth()) === '1,1');
    const workers = await findWorkers(server, rowsFromBoth, '"status":200');
    const admin = supertest(`http+unix://${encodeURIComponent(socket)}`);
    expect((await admin.get('/metrics')).text).toContain('rowgate_workers 2\n');
    expect(server.output.stdout.split('The admin server is at')).toHaveLength(2);

    configure(2);
    server.child.kill('SIGUSR2');
    await eventually(async () => (await rowsFromBoth()) === '2,2');

    server.child.kill('SIGKILL');
    await eventually(() => !workers.some(isAlive));
  } finally {
    await server.stop('SIGKILL');
    directory.remove();
  }
});

it('reports a refused login once, with no stack', async () => {
  const url = Object.assign(new URL(database.url), { username: 'nobody_here', password: 'wrong' });
  const { code, stdout, stderr } = await runCli({ WORKERS: '2', DATABASE_URL: url.href, ADMIN_TOKEN }, []);
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/^rowgate: Rowgate cannot use the database in DATABASE_URL:\n.*"nobody_here".*\n$/);
});

it('prints its version', async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as { version: string };
  expect(await runCli({}, ['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});
