import type { INestApplication } from '@nestjs/common';
import { NestApplicationContextOptions } from '@nestjs/common/interfaces/nest-application-context-options.interface';
import { Test } from '@nestjs/testing';
import { loadConfig } from '@platform/config/load-config';
import { Edge } from '@platform/http/edge';
import { ExpressServer } from '@platform/http/express-server';
import { SqlCheck } from '@features/sql-endpoint/check/sql-check';
import { AppModule } from '@hosts/app/app.module';
import { ADMIN_TOKEN, apiClient, createDatabase, type TestDatabase, type TestProject } from '../../support';
import { rowsOf, run, sessionsOf } from './helpers';

// The parser's check is off throughout: what holds here is held by PostgreSQL and the session.
let app: INestApplication;
let database: TestDatabase;
let mine: TestProject;
let other: TestProject;

const sql = `
  create table notes (id serial, body text);
  insert into notes (body) select 'private' from generate_series(1, 50);
  grant all on notes, notes_id_seq to anon, authenticated, service_role;`;

beforeAll(async () => {
  database = await createDatabase();
  const config = loadConfig({ DATABASE_URL: database.url, ADMIN_TOKEN, LOG_LEVEL: 'silent' });
  const module = await Test.createTestingModule({ imports: [AppModule.register(config)] })
    .overrideProvider(SqlCheck)
    .useValue({ check: () => Promise.resolve() })
    .compile();
  const options = Object.assign(new NestApplicationContextOptions(), { bodyParser: false });
  const server = new ExpressServer(config.maxUrlBytes);
  app = module.createNestApplication(server, options);
  server.edge = app.get(Edge);
  await app.listen(0, '127.0.0.1');
  const { createProject } = apiClient(await app.getUrl());
  mine = await createProject({ id: 'mine', sql });
  other = await createProject({ id: 'other', sql });
  await database.query('analyze proj_mine.notes, proj_other.notes');
});
afterAll(async () => {
  await app.close();
  await database.drop();
});

const oidOf = (name: string) => `(select oid from pg_class where relname = '${name}'
  and relnamespace = (select oid from pg_namespace where nspname = 'proj_other'))`;

test.each([
  'select * from proj_other.notes',
  'delete from proj_other.notes',
  `select query_to_xml('table proj_other.notes', true, true, '')`,
  `select table_to_xml(${oidOf('notes')}, true, true, '')`,
  `select nextval('proj_other.notes_id_seq')`,
  `select nextval(${oidOf('notes_id_seq')})`,
  `select setval(${oidOf('notes_id_seq')}, 1)`,
  'table pg_statistic',
  'table pg_authid',
  'table rowgate.projects',
  `select set_config('role', 'service_role', true)`,
  `select set_config('role', rolname, true) from pg_roles where rolname like 'rg_other_service%'`,
  'create table made (n int)',
  'create table public.made (n int)',
  'create table extensions.made (n int)',
  'create temp table made (n int)',
  'explain analyze create table made as select 1',
  'create schema made',
  'alter table notes add made int',
  'drop table notes',
  'truncate notes',
])('PostgreSQL refuses %s', async (query) => {
  expect((await run(mine, query)).body.code).toBe('42501');
});

test("statistics and sequence values are the project's own alone", async () => {
  const own = [{ schemaname: 'proj_mine' }];
  expect(await rowsOf(mine, `select distinct schemaname from pg_stats where schemaname ~ 'proj|rowgate'`)).toEqual(own);
  expect(await rowsOf(mine, 'select schemaname from pg_sequences where last_value is not null')).toEqual(own);
});

test("another project's session can be neither read nor ended", async () => {
  const [{ pid }] = await rowsOf(other, 'select pg_backend_pid() pid');
  const seen = await rowsOf(mine, 'select query from pg_stat_activity where pid = $1', [pid]);
  expect(seen).toEqual([{ query: '<insufficient privilege>' }]);
  expect((await run(mine, 'select pg_terminate_backend($1)', [pid])).body.code).toBe('42501');
});

test.each([
  `alter role current_user password 'changed'`,
  'alter role current_user set statement_timeout = 0',
  `do $$ begin alter role current_user set work_mem = '1GB'; end $$`,
  'alter default privileges grant select on tables to public',
  'listen rowgate',
  'commit',
  'copy notes to stdout',
  'copy notes from stdin',
  'select 1; delete from notes',
  '',
])('%s is refused, and leaves the login as it was', async (query) => {
  const state = async () =>
    (
      await database.query(`select rolpassword, (select setconfig from pg_db_role_setting where setrole = a.oid),
         (select count(*) from pg_default_acl where defaclrole = a.oid) acls, (select count(*) from proj_mine.notes)
         from pg_authid a where rolname = 'rg_mine_login_' || (select role_suffix from rowgate.projects where id = 'mine')`)
    ).rows;
  const before = await state();
  await run(mine, query).expect(400);
  expect(await state()).toEqual([before[0]]);
  expect(await rowsOf(mine, 'select pg_listening_channels()')).toEqual([]);
});

test('settings and advisory locks end with the request, even a failed one', async () => {
  const [{ pid }] = await rowsOf(
    mine,
    `select pg_backend_pid() pid, set_config('work_mem', '77MB', false), pg_advisory_lock(7)`,
  );
  await run(mine, 'select pg_advisory_lock(8), 1 / n from generate_series(0, 0) n').expect(400);
  const after = await rowsOf(
    mine,
    `select pg_backend_pid() pid, current_setting('work_mem') <> '77MB' forgot,
       (select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()) locks`,
  );
  expect(after).toEqual([{ pid, forgot: true, locks: 0 }]);
});

test('a session that ends itself is replaced', async () => {
  await run(mine, 'select pg_terminate_backend(pg_backend_pid()), pg_sleep(1)').expect(503);
  expect(await rowsOf(mine, 'select 1 as a')).toEqual([{ a: 1 }]);
});

test('the timeout holds against a changed setting and a caught cancellation', async () => {
  const [lifted, caught] = await Promise.all([
    run(mine, `select set_config('statement_timeout', '0', false), pg_sleep(40)`),
    run(other, 'do $$ begin perform pg_sleep(40); exception when query_canceled then perform pg_sleep(40); end $$'),
  ]);
  expect([lifted.body.code, caught.body.code]).toEqual(['57014', '57014']);
  expect((await sessionsOf(database)).filter(({ state }) => state !== 'idle')).toEqual([]);
});

test('a large object is private to its login, and goes with the project', async () => {
  const server = apiClient(await app.getUrl());
  const doomed = await server.createProject();
  const [{ id }] = await rowsOf(doomed, `select lo_from_bytea(0, 'private') id`);
  expect((await run(mine, 'select lo_get($1)', [id])).body.code).toBe('42501');
  await server.admin.delete(`/admin/v1/projects/${doomed.id}?confirm=${doomed.id}`).expect(204);
  expect((await database.query('table pg_largeobject_metadata')).rows).toEqual([]);
});
