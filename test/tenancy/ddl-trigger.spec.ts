import { startApp, type TestApp } from '../support';
import { asLogin, changesDuring, rolesOf } from './helpers';

let app: TestApp;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.close());

const SQL = `create table t (id int); create policy p on t using (true); create materialized view m as select 1;
  create function f() returns trigger language plpgsql as 'begin return new; end'`;

async function announced(ddl: string) {
  const { id, schema } = await app.createProject({ sql: SQL });
  const changes = await changesDuring(app, () => app.database.query(ddl.replaceAll('HERE', schema)));
  return changes.map((change) => change.replace(id, 'own'));
}

it.each([
  'create table HERE.u ()',
  'alter table HERE.t add name text',
  'alter table HERE.t rename id to key',
  'drop table HERE.t',
  'drop function HERE.f',
  `comment on column HERE.t.id is 'x'`,
  `comment on schema HERE is 'x'`,
  'create policy q on HERE.t using (false)',
  'drop policy p on HERE.t',
  'create trigger g before insert on HERE.t execute function HERE.f()',
  'drop schema HERE cascade',
])('reloads one project after: %s', async (ddl) => {
  expect(await announced(ddl)).toEqual(['schema:own']);
});

it.each(['grant select on HERE.t to anon', 'revoke all on HERE.t from anon', 'alter table HERE.t set schema public'])(
  'reloads every project when PostgreSQL does not say which: %s',
  async (ddl) => {
    expect(await announced(ddl)).toEqual(['schema:*']);
  },
);

it.each([
  'create temp table scratch (id int primary key); drop table scratch',
  'create table public.elsewhere ()',
  'refresh materialized view HERE.m',
])('reloads nothing after: %s', async (ddl) => {
  expect(await announced(ddl)).toEqual([]);
});

it('works for a user with no rights on the control schema', async () => {
  const { id, schema } = await app.createProject();
  const { login } = await rolesOf(app, id);
  await app.database.query(`grant create on schema ${schema} to ${login}`);
  expect(await changesDuring(app, () => asLogin(app, id, `create table ${schema}.t ()`))).toEqual([`schema:${id}`]);
});

it('lets DDL succeed when it cannot announce it', async () => {
  const { id, schema } = await app.createProject();
  const { login } = await rolesOf(app, id);
  await app.database.query(
    `grant create on schema ${schema} to ${login}; revoke execute on function pg_notify from public`,
  );
  expect(await changesDuring(app, () => asLogin(app, id, `create table ${schema}.t ()`))).toEqual([]);
  await app.database.query(`table ${schema}.t`);
});
