import { ALLOWED_FUNCTIONS } from '@features/sql-endpoint/check/allowed-functions';
import { refusalOf, UNLISTED } from '@features/sql-endpoint/check/functions';
import { startApp, type TestApp, type TestProject } from '../../support';
import { rowsOf, run } from './helpers';

let server: TestApp;
let project: TestProject;

beforeAll(async () => {
  server = await startApp();
  project = await server.createProject({
    id: 'mine',
    sql: `create table notes (id serial, body text); create table pg_notes (lo_price int);
      create table shifts (time_in time, cash_out int, system text, format_type text, version int, pg_user text);
      create function format_type(kind text) returns text return upper(kind);
      create function makeaclitem(a int, b int, c text, d boolean) returns int return a + b;
      create domain region as text;
      create function all_notes() returns setof notes stable language sql as 'table notes';
      create text search configuration own (copy = simple);
      create extension unaccent; create extension pgcrypto; create extension pg_prewarm`,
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
  'select s.time_in, s.cash_out, s.system, s.format_type, s.version, s.pg_user from shifts s',
  'select proj_mine.notes.id, proj_mine.notes.* from notes',
  `select format_type('a'), proj_mine.makeaclitem(1, 2, '', true), unaccent('unaccent', 'é'), digest('a', 'md5')`,
  `select trim(both 'x' from 'a'), 'a' similar to 'b', 'a' like 'b' escape '!', overlay('ab' placing 'c' from 1),
     normalize('a'), 'a' is normalized, (now(), now()) overlaps (now(), now()), collation for ('a'), current_user`,
  `select xmlexists('/a' passing '<a/>'), xpath('/a', '<a/>'), jsonb_exists('{}', 'a'), hashtext('a'), int4larger(1, 2)`,
  'select rank() over (), percentile_cont(0.5) within group (order by id), range_agg(int4range(1, id)) from notes',
  `select pg_typeof(id), 'a ' || pg_typeof(id), format('%s', pg_typeof(id)), pg_typeof(id) = pg_typeof(1)
   from notes group by id, pg_typeof(id) order by pg_typeof(id)`,
  'select * from (select pg_typeof(1)::text) typed',
  `select to_tsvector(body::regconfig, 'a'), to_tsquery(coalesce(null, 'own'::regconfig), 'a') from notes where false`,
  `select get_current_ts_config(), ts_lexize('simple'::regdictionary, 'a'), 'notes'::regclass`,
  `select alias, lexemes from ts_debug('english', 'words')`,
  `select from notes where tableoid = 'notes'::regclass`,
  `explain verbose select nextval('notes_id_seq'), to_tsvector('own', 'a.b' || body) from notes`,
  'with "\x01" as (delete from notes where false returning id) /* \f */ table "\x01"',
  'values (1)',
  'explain (analyze, verbose) delete from notes',
])('runs %s', async (query) => {
  expect((await run(project, query)).body).toHaveProperty('rows');
});

test('a parameter may name a sequence or a language, many times over', async () => {
  const query = 'select nextval($1) - currval($1) as gap, to_tsvector($2, $3) @@ to_tsquery($2::regconfig, $3) as hit';
  expect(await rowsOf(project, query, ['notes_id_seq', 'english', 'cats'])).toEqual([{ gap: 0, hit: true }]);
});

test.each([
  ['select (select generate_series(1, 2))', '21000', []],
  ['select $1::unknown', 'XX000', ['a']],
])('%s is the mistake of the caller', async (query, code, params) => {
  expect((await run(project, query, params).expect(400)).body.code).toBe(code);
});

describe("PostgreSQL's functions", () => {
  test('are each allowed, refused for a reason, or for PostgreSQL alone to call', async () => {
    const { rows } = await server.database.query(`
      select distinct proname as name from pg_proc
      where pronamespace = 'pg_catalog'::regnamespace and 'internal'::regtype <> all (proargtypes)
        and prorettype::regtype::text !~ '^(internal|trigger|event_trigger|.*_handler)$'`);
    expect(rows.length).toBeGreaterThan(2000);
    expect(rows.filter(({ name }) => refusalOf(name, true) === UNLISTED)).toEqual([]);
  });

  test('are allowed to take or give the name of an object only where a rule covers that', async () => {
    const { rows } = await server.database.query(
      `select distinct proname as name from pg_proc, unnest(proargtypes::oid[] || proallargtypes || prorettype) type
       where pronamespace = 'pg_catalog'::regnamespace and proname = any ($1) and type::regtype::text ~ '^(reg|aclitem)'
       order by 1`,
      [[...ALLOWED_FUNCTIONS]],
    );
    expect(rows.map(({ name }) => name).join(' ')).toBe(
      'currval get_current_ts_config json_to_tsvector jsonb_to_tsvector nextval pg_typeof phraseto_tsquery ' +
        'plainto_tsquery setval to_tsquery to_tsvector ts_debug ts_headline ts_lexize websearch_to_tsquery',
    );
  });

  test('are refused when a later version brings them', async () => {
    const later = await startApp();
    try {
      // An OID that initdb gave out is what marks a function as PostgreSQL's own.
      await later.database.query(`update pg_proc set proname = 'novelty' where proname = 'cash_words'`);
      const caller = await later.createProject();
      for (const query of ['select novelty(1::money)', 'select (1::money).novelty']) {
        expect((await run(caller, query)).body).toMatchObject({
          code: 'RG504',
          message: expect.stringContaining(UNLISTED),
        });
      }
    } finally {
      await later.close();
    }
  });
});

describe("another project's names", () => {
  let oids: Record<string, string>;

  beforeAll(async () => {
    await server.createProject({
      id: 'secret',
      sql: `create table secret (id serial); create type secret_mood as enum ('a');
        create function secret() returns int return 1; create text search configuration secret (copy = simple)`,
    });
    const { rows } = await server.database.query(`select
      'proj_secret.secret'::regclass::oid as table, 'proj_secret.secret_id_seq'::regclass::oid as sequence,
      'proj_secret.secret_mood'::regtype::oid as type, 'proj_secret.secret'::regproc::oid as function,
      'proj_secret.secret'::regconfig::oid as config, nspowner as role from pg_namespace where nspname = 'proj_secret'`);
    oids = rows[0];
  });

  const fill = (text: string) => text.replace(/@(\w+)/g, (_, kind: string) => oids[kind]!);

  test.each<[string, string, ...string[]]>([
    ['select format_type(g, null) from generate_series(@type, @type) g', 'RG504'],
    [`select makeaclitem(@role, @role, 'select', false)`, 'RG504'],
    [`select acldefault('r', @role)`, 'RG504'],
    [`select oidvectortypes('@type')`, 'RG504'],
    [`select g.oidvectortypes from cast('@type' as oidvector) g`, 'RG504'],
    [`select enum_in('b', @type)`, 'RG504'],
    [`select array_in('{@table}', 2205, -1)::text`, 'RG504'],
    ['select satisfies_hash_partition(@table, 1, 0, 1)', 'RG504'],
    ['select brin_summarize_new_values(@table)', 'RG504'],
    ['select regconfigout(@config)', 'RG504'],
    ['select regconfig(@config)', 'RG504'],
    ['select (@type).regtype', 'RG504'],
    [`select _regrole('{@role}')`, 'RG504'],
    [`select ('{@table}'::text)._regclass`, 'RG504'],
    [`select regtype '@type'`, 'RG503'],
    [`select '@role=r/@role'::aclitem`, 'RG503'],
    ['select @config::regconfig', 'RG503'],
    [`select to_tsvector(@config::regconfig::region)`, 'RG503'],
    [`select json_populate_record(null::pg_type, '{"typinput": @function}')`, 'RG503'],
    [`select * from json_to_record('{"a": @table}') t (a regclass)`, 'RG503'],
    [`select 'notes'::regclass union select @table`, 'RG503'],
    [`select array['own'::regconfig, @config]`, 'RG503'],
    ['select case when false then pg_typeof(1) else @type end', 'RG508'],
    ['select pg_typeof(1) || array[@type]', 'RG508'],
    ['select (1).pg_typeof union select @type', 'RG508'],
    ['select t from (select pg_typeof(1) t) s union select @type', 'RG508'],
    ['select mode() within group (order by pg_typeof(1)) union select @type', 'RG508'],
    ['insert into notes (body) values (pg_typeof(1)), (@type) limit 2 returning body', 'RG508'],
    ['values (get_current_ts_config()), (@config)', 'RG508'],
    [`select * from ts_debug(@config, 'a')`, 'RG508'],
    [`select coalesce(dictionary, 1) from ts_debug(' ')`, 'RG508'],
    ['select case when false then nextval($1) end, $1', 'RG508', '@table'],
    [`select to_tsvector($1::regconfig, ''), $1::text`, 'RG508', '@config'],
    ['select nextval(@table)', '42501'],
    ['select currval(@sequence)', '42501'],
    ['select setval($1, 1)', '42501', '@sequence'],
    ['select pg_prewarm(@table)', '42501'],
    ['explain verbose select nextval(@table)', '42501'],
    ['explain (format json) select from notes where nextval($1) > 0', '42501', '@sequence'],
    ['explain (verbose, format xml) select to_tsvector(@config, body) from notes', '42501'],
  ])('do not show through %s', async (query, code, ...params) => {
    const { text, body } = await run(project, fill(query), params.map(fill));
    expect(text).not.toContain('secret');
    expect(body.code).toBe(code);
  });

  test('do not show through text beside a type', async () => {
    const rows = await rowsOf(project, fill(`select '{@type}' || pg_typeof(1) as a`));
    expect(rows).toEqual([{ a: fill('{@type}integer') }]);
  });

  test.each([
    `select nextval('proj_@.secret_id_seq')`,
    `select nextval('proj_@.secret_id_seq'::text)`,
    `select pg_get_serial_sequence('proj_@.secret', 'id')`,
    `select to_tsvector('proj_@.secret', 'a')`,
    `select pg_typeof(1) in ('proj_@.secret', 'text')`,
    `select pg_input_is_valid('a', 'proj_@.secret_mood')`,
    `select pg_input_is_valid('proj_@', 'regnamespace')`,
    'select proj_@.secret.id',
  ])('cannot be guessed through %s', async (query) => {
    const answer = async (id: string) => (await run(project, query.replace('@', id))).text.replaceAll(id, '');
    expect(await answer('secret')).toBe(await answer('absent'));
  });

  test.each([
    'notes?select=id::regtype',
    'notes?select=id::_regrole',
    'notes?select=body::aclitem',
    'notes?select=body::pg_type',
    'notes?select=id::regconfig',
    'notes?select=id::oid,pg_typeof',
    'notes?body=fts(@config).a',
    'rpc/oidvectortypes?a=@type',
    'rpc/all_notes?select=id::regtype',
  ])('are out of reach of %s', async (path) => {
    expect([400, 404]).toContain((await project.service.get(`/rest/v1/${fill(path)}`)).status);
  });

  test('are out of reach of a JSON query', async () => {
    for (const query of [
      { from: 'notes', select: [{ id: { cast: 'regclass' } }] },
      { from: 'notes', select: [{ id: { aggregate: 'max', preCast: 'regtype' } }] },
      { from: 'notes', where: { body: { $textSearch: { query: 'a', config: String(oids.config) } } } },
      { type: 'rpc', schema: 'pg_catalog', function: 'format_type', args: [oids.type, 1], paramsType: 'positional' },
    ]) {
      expect([400, 406]).toContain((await project.service.post('/rest/v1/_query').send(query)).status);
    }
  });
});

test('input that exhausts the parser is refused, again and again, and the next statement runs', async () => {
  for (let round = 0; round < 12; round++) {
    expect((await run(project, `select 1${'+1'.repeat(90_000)}`).expect(400)).body.code).toBe('RG505');
  }
  await run(project, `select ${'('.repeat(50_000)}1${')'.repeat(50_000)}`).expect(400);
  expect(await rowsOf(project, 'select 1 as a')).toEqual([{ a: 1 }]);
});
