import { chmodSync, chownSync, cpSync, existsSync, lstatSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { chooseAccount } from '@platform/embedded/account';
import { findDistribution, prepareBinaries } from '@platform/embedded/binaries';
import { Cluster } from '@platform/embedded/cluster';
import { readLocalState } from '@platform/embedded/local-state';
import { findProcess } from '@platform/embedded/processes';
import {
  apiClient,
  createTempDir,
  ensureBuilt,
  eventually,
  queryOnce,
  runCli,
  startProcess,
  type TestProcess,
} from '../support';

ensureBuilt();

// Like a private home, a temporary directory has mode 0700.
const home = createTempDir();
const dataDir = join(home.path, "my data's dir");
let server: TestProcess;

async function start(directory = dataDir, options = {}) {
  server = startProcess({ DATA_DIR: directory }, [], options);
  await server.ready();
  return readLocalState(directory)!;
}

const query = async (sql: string) => (await queryOnce(readLocalState(dataDir)!.databaseUrl, sql)).rows;
const postmasterPid = () => parseInt(readFileSync(join(dataDir, 'postgres', 'data', 'postmaster.pid'), 'utf8'));

beforeAll(() => start());
afterAll(async () => {
  await server.stop();
  home.remove();
});

describe('the embedded database', () => {
  it('prints a working admin token, and keeps it private', async () => {
    const { url, adminToken } = readLocalState(dataDir)!;
    expect(server.output.stdout).toContain(adminToken);
    await apiClient(url, adminToken).admin.get('/admin/v1/projects').expect(200);
    for (const file of ['admin-token', 'server.json', 'postgres/password']) {
      expect(statSync(join(dataDir, file)).mode & 0o777).toBe(0o600);
    }
  });

  it('is UTF-8 with no LANG, on loopback alone and behind a password', async () => {
    expect(
      await query(`select upper('é'), current_setting('server_encoding') as encoding,
        current_setting('listen_addresses') as hosts, current_setting('unix_socket_directories') as sockets`),
    ).toEqual([{ upper: 'É', encoding: 'UTF8', hosts: '127.0.0.1', sockets: '' }]);
    const guess = Object.assign(new URL(readLocalState(dataDir)!.databaseUrl), { password: 'postgres' });
    await expect(queryOnce(guess.href, 'select')).rejects.toThrow(/password authentication failed/);
  });

  it('refuses a second start, and leaves the first whole', async () => {
    const second = await runCli({ DATA_DIR: dataDir }, ['serve']);
    expect(second.code).toBe(1);
    expect(second.stderr).toContain(`in use by another Rowgate (process ${server.child.pid})`);
    expect(await query('select 1 as one')).toEqual([{ one: 1 }]);
  });

  it('keeps its data and token through kill -9 of Rowgate, and leaves no server behind', async () => {
    await query('create table kept as select 1 as id');
    const { adminToken } = readLocalState(dataDir)!;
    const postmaster = postmasterPid();
    await server.stop('SIGKILL');
    expect(readLocalState(dataDir)).toBeNull();
    await eventually(() => findProcess(postmaster) === null);
    expect(await start()).toMatchObject({ adminToken });
    expect(await query('table kept')).toEqual([{ id: 1 }]);
  });

  it('stops Rowgate when it is killed itself, and recovers at the next start', async () => {
    await query('create table recovered as select 2 as id');
    process.kill(postmasterPid(), 'SIGKILL');
    expect(await server.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('stopped unexpectedly') });
    await start();
    expect(await query('table recovered')).toEqual([{ id: 2 }]);
  });

  it('stops with Rowgate on Ctrl-C', async () => {
    const postmaster = postmasterPid();
    expect(await server.stop('SIGINT')).toMatchObject({ code: 0, stderr: '' });
    expect(findProcess(postmaster)).toBeNull();
    expect(existsSync(join(dataDir, 'server.json'))).toBe(false);
  });

  // Under root in a private checkout, this first copies the whole installation.
  it('runs as a user who is not root', async () => {
    const ownHome = createTempDir();
    const account = chooseAccount(join(ownHome.path, 'none'));
    if (account) chownSync(ownHome.path, account.uid, account.gid);
    try {
      const { url } = await start(ownHome.path, { account });
      await apiClient(url).http.get('/health/ready').expect(200);
      expect(statSync(join(ownHome.path, 'admin-token')).uid).not.toBe(0);
    } finally {
      await server.stop();
      ownHome.remove();
    }
  }, 180_000);

  it('runs from a private directory whose library links were never made', async () => {
    const distribution = join(home.path, 'package');
    cpSync(findDistribution(), distribution, { recursive: true, filter: (path) => !lstatSync(path).isSymbolicLink() });
    const cache = createTempDir();
    chmodSync(cache.path, 0o755);
    try {
      const directory = join(home.path, 'cluster');
      const account = chooseAccount(directory);
      const binaries = prepareBinaries(distribution, account, cache.path);
      await new Cluster(directory, binaries, account, join(home.path, 'log')).ensureCreated(false);
      expect(existsSync(join(directory, 'data', 'PG_VERSION'))).toBe(true);
    } finally {
      cache.remove();
    }
  });

  it('names DATA_DIR when it cannot be a directory', async () => {
    const result = await runCli({ DATA_DIR: join(dataDir, 'admin-token') }, []);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/^rowgate: DATA_DIR .*\n$/) });
  });
});
