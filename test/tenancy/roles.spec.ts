import { startApp, type TestApp, type TestProject } from '../support';
import { asLogin, onSharedPool, rolesOf } from './helpers';

const SQL = `
  create table shared (id serial primary key, secret text);
  insert into shared (secret) select 'classified' from generate_series(1, 10);
  analyze shared;
  grant all on shared, shared_id_seq to anon, authenticated, service_role;
  create table private (id serial primary key);
  alter table private enable row level security;
  insert into private default values;
  create function answer() returns int language sql return 42;`;
const DENIED = { code: '42501' };
const API_ROLES = ['anon', 'authenticated', 'service'] as const;

let app: TestApp;
let own: TestProject;
let neighbour: TestProject;
beforeAll(async () => {
  app = await startApp({ env: { POOL_SIZE: '1' } });
  [own, neighbour] = await Promise.all([app.createProject({ sql: SQL }), app.createProject({ sql: SQL })]);
});
afterAll(() => app.close());

const run = async (role: (typeof API_ROLES)[number] | 'none' | 'login', sql: string) =>
  role === 'login' ? (await asLogin(app, own.id, sql)).rows : onSharedPool(app, own.keys.anon, role, sql);

describe.each([...API_ROLES, 'login'] as const)('the %s role', (role) => {
  it("reads what was granted in its own project, and not the neighbour's", async () => {
    expect(await run(role, `select count(*)::int from ${own.schema}.shared`)).toEqual([{ count: 10 }]);
    await expect(run(role, `select from ${neighbour.schema}.shared`)).rejects.toMatchObject(DENIED);
  });

  it('cannot reach the control schema', async () => {
    await expect(run(role, 'select from rowgate.projects')).rejects.toMatchObject(DENIED);
  });

  it('creates no table anywhere', async () => {
    for (const schema of [own.schema, 'public', 'extensions', 'auth', 'pg_temp']) {
      await expect(run(role, `create table ${schema}.mine ()`)).rejects.toMatchObject(DENIED);
    }
  });
});

it.each(['anon', 'authenticated'] as const)('keeps new tables and functions from the %s role', async (role) => {
  await expect(run(role, `select from ${own.schema}.private`)).rejects.toMatchObject(DENIED);
  await expect(run(role, `select ${own.schema}.answer()`)).rejects.toMatchObject(DENIED);
});

it.each(['service', 'login'] as const)('gives them to the %s role, past row security', async (role) => {
  await run(role, `insert into ${own.schema}.private default values`);
  expect(await run(role, `select id, ${own.schema}.answer() from ${own.schema}.private where id = 1`)).toEqual([
    { id: 1, answer: 42 },
  ]);
});

it('gives the service role a table that the operator made by hand', async () => {
  await app.database.query(`create table ${own.schema}.by_hand as select 1 as id`);
  expect(await run('service', `table ${own.schema}.by_hand`)).toEqual([{ id: 1 }]);
});

it('gives the authenticator no rights of its own', async () => {
  await expect(run('none', `select from ${own.schema}.shared`)).rejects.toMatchObject(DENIED);
  await expect(run('none', `set local role ${(await rolesOf(app, own.id)).owner}`)).rejects.toMatchObject(DENIED);
});

it("gives a project's login no path to the grants that projects share", async () => {
  const { rows } = await app.database.query(`select '${neighbour.schema}.shared_id_seq'::regclass::oid`);
  await expect(run('login', 'set role anon')).rejects.toMatchObject(DENIED);
  await expect(run('login', `select setval(${rows[0].oid}, 1)`)).rejects.toMatchObject(DENIED);
  expect(await run('login', `select distinct schemaname from pg_stats where tablename = 'shared'`)).toEqual([
    { schemaname: own.schema },
  ]);
});

describe('the auth functions', () => {
  const CALLS = 'select auth.uid(), auth.role(), auth.jwt()';

  it('read the claims, and null once they are gone', async () => {
    const uid = '00000000-0000-4000-8000-00000000000a';
    const context = `set local request.jwt.claim.sub = '${uid}'; set local request.jwt.claim.role = 'authenticated';
      set local request.jwt.claims = '{"a": 1}';`;
    expect(await run('authenticated', context + CALLS)).toEqual([{ uid, role: 'authenticated', jwt: { a: 1 } }]);
    expect(await run('anon', CALLS)).toEqual([{ uid: null, role: null, jwt: null }]);
  });

  it('are inlined', async () => {
    const plan = JSON.stringify(await run('anon', `explain verbose ${CALLS}`));
    expect(plan).toContain('current_setting');
    expect(plan).not.toContain('auth.');
  });
});
