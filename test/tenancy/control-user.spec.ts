import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { chooseAccount, handOver } from '@platform/embedded/account';
import { Cluster } from '@platform/embedded/cluster';
import { startPostmaster } from '@platform/embedded/postmaster';
import { createDatabase, createTempDir, queryOnce, startApp, startPostgres, type TestApp } from '../support';
import { asLogin, asUser, deleteProject, onSharedPool, rolesOf } from './helpers';

const SQL = `
  create extension citext;
  create temp table seed as select 'Hello' as body;
  create table notes (id serial primary key, body citext, author uuid default auth.uid());
  insert into notes (body) table seed;
  create index concurrently on notes (body);
  grant select on notes to anon`;

/** Runs a project's whole life on a new database, which `prepare` sets up before it names the control user. */
async function proveLifecycle(serverUrl: string, prepare: (database: string) => string, user: string) {
  const database = await createDatabase(serverUrl);
  let app: TestApp | undefined;
  try {
    await database.query(prepare(database.name));
    app = await startApp({ database, env: { DATABASE_URL: asUser(database.url, user, 'secret') } });
    const [doomed, kept] = await Promise.all([app.createProject({ sql: SQL }), app.createProject({ sql: SQL })]);
    const roles = Object.values(await rolesOf(app, doomed.id));
    await expect(doomed.migrate(`grant usage on schema ${doomed.schema} to anon`)).rejects.toThrow('RG413');
    await expect(onSharedPool(app, kept.keys.anon, 'anon', `table ${doomed.schema}.notes`)).rejects.toThrow('denied');

    await deleteProject(app, doomed.id).expect(204);

    expect((await database.query('select from pg_roles where rolname = any($1)', [roles])).rowCount).toBe(0);
    const read = `select body from ${kept.schema}.notes`;
    expect(await onSharedPool(app, kept.keys.anon, 'anon', read)).toEqual([{ body: 'Hello' }]);
    expect((await asLogin(app, kept.id, read)).rows).toEqual([{ body: 'Hello' }]);
    await expect(asLogin(app, kept.id, 'create table public.mine ()')).rejects.toThrow('denied');
  } finally {
    await app?.close();
    await database.drop();
  }
}

async function refusalOf(serverUrl: string, attributes: string) {
  await queryOnce(serverUrl, `create role weak login password 'secret' ${attributes}`);
  const database = await createDatabase(serverUrl);
  const error = await startApp({ database, env: { DATABASE_URL: asUser(database.url, 'weak', 'secret') } }).catch(
    String,
  );
  await database.drop();
  return error;
}

// The group roles belong to whoever creates them first, so these tests need a server of their own, and run in order.
describe('from PostgreSQL 16 on', () => {
  let server: Awaited<ReturnType<typeof startPostgres>>;
  beforeAll(async () => {
    server = await startPostgres();
    await queryOnce(server.url, `create role operator login createrole bypassrls password 'secret'`);
  });
  afterAll(() => server.remove());

  it('databases that start together share the group roles', async () => {
    const databases = await Promise.all([1, 2, 3, 4].map(() => createDatabase(server.url)));
    const apps = await Promise.all(databases.map((database) => startApp({ database })));
    await Promise.all(apps.map((app) => app.createProject().finally(app.close)));
    await Promise.all(databases.map((database) => database.drop()));
    expect((await queryOnce(server.url, `select from pg_roles where rolname = 'anon'`)).rowCount).toBe(1);
    await queryOnce(server.url, 'drop role anon, authenticated, service_role');
  });

  it('CREATEROLE, BYPASSRLS and CREATE on the database are enough', async () => {
    await proveLifecycle(server.url, (name) => `grant create on database ${name} to operator`, 'operator');
  });

  it('so is owning a database that PUBLIC may not connect to, without inheriting roles', async () => {
    const prepare = (name: string) =>
      `alter role operator noinherit; alter database ${name} owner to operator; revoke all on database ${name} from public`;
    await proveLifecycle(server.url, prepare, 'operator');
  });

  it('every right that is lacking is named, with its fix', async () => {
    const message = await refusalOf(server.url, '');
    expect(message).toMatch(/ALTER ROLE weak CREATEROLE;\n.*ALTER ROLE weak BYPASSRLS;\n.*GRANT CREATE ON DATABASE/);
    expect(message).toContain('GRANT anon, authenticated, service_role TO weak WITH ADMIN OPTION');
  });
});

const POSTGRES_15 = '/usr/lib/postgresql/15/bin';

(existsSync(POSTGRES_15) ? describe : describe.skip)('on PostgreSQL 15', () => {
  const temp = createTempDir();
  let url: string;
  let stop: () => Promise<unknown>;
  beforeAll(async () => {
    const directory = join(temp.path, 'cluster');
    mkdirSync(directory);
    const account = chooseAccount(directory);
    if (account) handOver(directory, account);
    const cluster = new Cluster(directory, POSTGRES_15, account, join(temp.path, 'log'));
    await once(cluster.run('initdb', ['--username=postgres', '--auth=trust', '--encoding=UTF8', '--no-sync']), 'exit');
    const { child, port, exited } = await startPostmaster(cluster, { fsync: 'off' });
    url = `postgres://postgres@127.0.0.1:${port}/postgres?sslmode=disable`;
    stop = () => (child.kill('SIGINT'), exited);
  });
  afterAll(async () => {
    await stop();
    temp.remove();
  });

  it('a superuser is enough, with the schema public open as it is on 14', async () => {
    await proveLifecycle(url, () => 'grant create on schema public to public', 'postgres');
  });

  it('anything less is refused', async () => {
    expect(await refusalOf(url, 'createrole bypassrls')).toContain('weak lacks SUPERUSER');
  });
});
