import { startApp, type TestApp, type TestProject } from '../../support';
import { rowsOf, run } from './helpers';

let server: TestApp;
let project: TestProject;

beforeAll(async () => {
  server = await startApp();
  project = await server.createProject({
    id: 'mine',
    sql: 'create table notes (id serial, body text); create table pg_notes (lo_price int)',
  });
});
afterAll(() => server.close());

test.each([
  ['', 'RG500', 'has 0'],
  ['-- select 1', 'RG500', 'has 0'],
  ['select 1; select 2', 'RG500', 'has 2'],
  ['selec 1', '42601', 'syntax error'],
  ['/* select */ DrOp table notes', 'RG501', 'DROP'],
  ['select * into copy from notes', 'RG501', 'SELECT INTO'],
  ['select 1 into copy union select 2', 'RG501', 'SELECT INTO'],
  ['explain analyze create table copy as select 1', 'RG501', 'CREATE TABLE AS'],
  ['explain analyze select 1 into copy', 'RG501', 'SELECT INTO'],
  ['explain execute plan', 'RG501', 'EXECUTE'],
  ['set search_path = rowgate', 'RG501', 'SET'],
  ['do $$ begin end $$', 'RG501', 'DO'],
  ['commit', 'RG501', 'Transaction control'],
  ['notify rowgate', 'RG501', 'NOTIFY'],
  ['with m as (merge into notes using notes n on true when matched then delete) select 1', 'RG501', 'MERGE'],
  ['select * from proj_other.notes', 'RG502', 'proj_other'],
  ['with d as (delete from rowgate.keys) select 1', 'RG502', 'rowgate'],
  ['select proj_other.f()', 'RG502', 'proj_other'],
  ['select null::proj_other.notes', 'RG502', 'proj_other'],
  ['select 1 operator(proj_other.+) 1', 'RG502', 'proj_other'],
  ['select (select count(*) from PG_CLASS)', 'RG503', 'pg_class'],
  ['table information_schema.tables', 'RG503', 'information_schema'],
  ['table pg_stat_activity', 'RG503', 'pg_stat_activity'],
  ['with pg_class as (table pg_class) table pg_class', 'RG503', 'pg_class'],
  ['select * from (with pg_class as (select 1) select) a, pg_class', 'RG503', 'pg_class'],
  [`with pg_settings as (select 1) update pg_settings set setting = '0'`, 'RG503', 'pg_settings'],
  ['select 1259::regclass', 'RG503', 'regclass'],
  [`select 'rowgate.keys'::regclass`, 'RG503', 'regclass'],
  [`select pg_catalog.SET_CONFIG('role', 'none', true)`, 'RG504', 'changes settings'],
  [String.raw`select U&"set\005fconfig"('role', 'none', true)`, 'RG504', 'changes settings'],
  [`select query_to_xml('select 1', true, true, '')`, 'RG504', 'SQL given as text'],
  [`select * from ts_stat('select 1')`, 'RG504', 'SQL given as text'],
  [`select ('select 1'::text).ts_stat`, 'RG504', 'SQL given as text'],
  [`select t.ts_stat from lower('select 1') t`, 'RG504', 'SQL given as text'],
  [`select pg_notify('rowgate', '')`, 'RG504', 'channels'],
  ['select pg_advisory_lock(1)', 'RG504', 'locks'],
  ['select lo_create(0)', 'RG504', 'large objects'],
  ['select pg_terminate_backend(pg_backend_pid())', 'RG504', 'controls the server'],
  ['select pg_stat_get_live_tuples(1259)', 'RG504', 'controls the server'],
])('refuses %s', async (query, code, words) => {
  expect((await run(project, query)).body).toMatchObject({ code, message: expect.stringContaining(words) });
});

test.each([
  `/* drop table notes; */ SeLeCt 'set_config(); drop table notes', $$; pg_class$$ as "create" -- ; set x`,
  'select n.lo_price from pg_notes n, proj_mine.notes',
  'with pg_class as (select 1), b as (table pg_class) select * from b, pg_class',
  'select * from notes pg_class for update of pg_class',
  'with recursive pg_class as (select 1 union table pg_class) table pg_class',
  `select extract(year from now()), now() at time zone 'utc', pg_typeof(1), pg_sleep(0), auth.uid(), 'a' collate "C"`,
  `select nextval('notes_id_seq'::regclass), setval(pg_get_serial_sequence('notes', 'id'), 5)`,
  `select to_tsvector('english'::regconfig, 'words')`,
  `update notes set body = 'set' where id = 0`,
  'values (1)',
  'explain (analyze, verbose) delete from notes',
])('runs %s', async (query) => {
  expect((await run(project, query)).body).toHaveProperty('rows');
});

test('input that exhausts the parser is refused, again and again, and the next statement runs', async () => {
  for (let round = 0; round < 12; round++) {
    expect((await run(project, `select 1${'+1'.repeat(90_000)}`).expect(400)).body.code).toBe('RG505');
  }
  await run(project, `select ${'('.repeat(50_000)}1${')'.repeat(50_000)}`).expect(400);
  expect(await rowsOf(project, 'select 1 as a')).toEqual([{ a: 1 }]);
});
