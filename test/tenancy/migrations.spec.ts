import { Connections } from '@platform/database/connections';
import { readProject } from '@tenancy/control/project-record';
import { halvesOf } from '@tenancy/migrations/halves';
import { checksumOf } from '@tenancy/migrations/migration-input';
import { Report, Runner } from '@tenancy/migrations/runner';
import { readMigration } from '@tenancy/migrations/vetting';
import { startApp, type TestApp, type TestProject } from '../support';
import { changesDuring, PROJECTS, recordEmptyMigration, rolesOf, sendMigration } from './helpers';

let app: TestApp;
let project: TestProject;
beforeAll(async () => {
  app = await startApp();
});
beforeEach(async () => {
  project = await app.createProject();
});
afterAll(() => app.close());

const send = (sql: string, name?: string) => sendMigration(app, project.id, sql, name);
const query = async (sql: string) => (await app.database.query(sql.replaceAll('HERE', project.schema))).rows;

/** Sends a migration that starts with a good statement, and checks that nothing of it stays. */
async function refusal(sql: string) {
  const { body } = await send(
    `create table t (id serial primary key);\n${sql.replaceAll('HERE', project.schema)}`,
  ).expect(400);
  expect(await query(`select from pg_tables where schemaname = 'HERE'`)).toEqual([]);
  expect((await app.admin.get(`${PROJECTS}/${project.id}/migrations`)).body).toEqual([]);
  return body;
}

describe('applying', () => {
  it('happens once, as the owner, and keeps the text', async () => {
    const sql = `create table t as\nselect 'é; 😀' as a; -- the end`;
    await send(sql, 'first/one').expect(201);
    await send(sql, 'first/one').expect(200);
    await send(sql.replace('\n', '\r\n'), 'first/one').expect(200);
    expect((await send(`${sql}!`, 'first/one').expect(409)).body.code).toBe('RG411');

    const { owner } = await rolesOf(app, project.id);
    expect(await query(`select a, tableowner from HERE.t, pg_tables where schemaname = 'HERE'`)).toEqual([
      { a: 'é; 😀', tableowner: owner },
    ]);
    expect((await app.admin.get(`${PROJECTS}/${project.id}/migrations/first%2Fone`).expect(200)).body.sql).toBe(sql);
    await app.admin.get(`${PROJECTS}/${project.id}/migrations/%00`).expect(404);
  });

  it('happens once when many send it together', async () => {
    await project.migrate('create table t (id int)');
    const answers = await Promise.all(Array.from({ length: 8 }, () => send('insert into t values (1)')));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 200, 200, 200, 200, 201]);
    expect(await query('table HERE.t')).toHaveLength(1);
  });

  it.each([
    '-- only a comment',
    '-- This is an empty migration.',
    '\ufeffcreate table t ()',
    `create table t (a text); create index concurrently on t (a) where a <> '\x01\f'`,
    'BEGIN; create table t (); COMMIT;',
    'savepoint a; create table t (); rollback to a; create table t ()',
    'create function f() returns int language sql begin atomic select 1; select 2; end',
    'create temp table scratch as select 1 as id; create table t as table scratch',
    `create table t (public bool, "x" text default 'public.t'); select t.public from t`,
    'create function f() returns int language sql security definer set search_path from current return 1',
  ])('accepts %j', async (sql) => {
    await send(sql).expect(201);
  });

  it('reloads that project alone, on every instance', async () => {
    const other = await startApp({ database: app.database });
    try {
      const sql = 'create table t (); grant select on t to anon; revoke all on t from authenticated';
      expect(await changesDuring(other, () => send(sql).expect(201))).toEqual([`schema:${project.id}`]);
      // A new extension gives every project operators and types.
      expect(await changesDuring(other, () => send('create extension hstore', 'hstore').expect(201))).toContain(
        'schema:*',
      );
      expect(await changesDuring(other, () => send('create table u (); select 1/0', 'bad').expect(400))).toEqual([]);
    } finally {
      await other.close();
    }
  });

  it('leaves nothing in the session that a pooler would pass on', async () => {
    const client = app.app.get(Connections).createClient();
    await client.connect();
    const state = `select current_user, current_setting('search_path') as path, current_setting('work_mem') as memory,
      to_regclass('pg_temp.scratch') as scratch, (select count(*) from pg_prepared_statements) as prepared,
      (select count(*) from pg_cursors where is_holdable) as cursors, array(select pg_listening_channels()) as channels,
      (select count(*) from pg_locks where pid = pg_backend_pid() and locktype = 'advisory') as locks`;
    try {
      const before = (await client.query(state)).rows;
      const { owner } = await rolesOf(app, project.id);
      await client.query('begin');
      const statements = await readMigration(`
        set work_mem = '77MB'; create temp table scratch (); prepare p as select 1; listen gossip; set search_path = '';
        declare c cursor with hold for select 1; select pg_advisory_lock(1), set_config('role', '${owner}', false)`);
      const options = { project: await readProject(client, project.id), skipUnsupported: false, report: new Report() };
      const runner = await Runner.start(client, { ...options, statements });
      for (const statement of statements) await runner.run(statement);
      await runner.finish();
      await client.query('commit');
      expect((await client.query(state)).rows).toEqual(before);
    } finally {
      await client.end();
    }
  });
});

describe('a text with its own undoing', () => {
  const [UP, DOWN] = ['create table t (a text);', 'drop table t;'];
  const tables = async () => (await query(`select tablename from pg_tables where schemaname = 'HERE'`)).length;

  it.each([
    `-- migrate:up\n${UP}\n-- migrate:down\n${DOWN}`,
    `--migrate:up transaction:false\r\n${UP}\r\n--\tMIGRATE: Down transaction:false\r\n${DOWN}\r\n`,
    `-- +goose Up\n-- +goose StatementBegin\n${UP}\n-- +goose StatementEnd\n\n  --  +goose  down\n${DOWN}`,
    `\ufeff-- +migrate Up notransaction\r${UP}\r-- +migrate Down\r${DOWN}`,
    `-- Up Migration\n${UP}\n-- Down Migration\n${DOWN}`,
    `-- migrate:down\n${DOWN} -- é😀\n-- migrate:up\n${UP}`,
    `${UP}\n-- migrate:down\n${DOWN} not even SQL`,
    `-- migrate:up\nbegin; ${UP} commit;\n-- migrate:down\nbegin; ${DOWN} commit;`,
    `-- migrate:up\nselect 1;\n-- migrate:down\nselect 1 / 0;\n-- migrate:up\n${UP}\n-- migrate:down\n${DOWN}`,
    `select '\n-- migrate:down\n', E'\\'\n-- migrate:down\n\x01' as "\n-- +goose Down\n"; ${UP}`,
    `/* /* */\n-- migrate:down\n*/\n-- migrate:downstream is next\n-- see migrate:down\n${UP}`,
    `do $body$ begin\n-- +goose Down\nend $body$; ${UP}\n-- +goose Down\n${DOWN}`,
    `create function f() returns int language sql begin atomic select case when true then 1 end as end;
     -- migrate:down\nselect 2; end; ${UP}\n-- migrate:down\n${DOWN}`,
  ])('runs the first half of %j, and keeps the whole', async (sql) => {
    const { body } = await send(sql).expect(201);
    expect(await tables()).toBe(1);
    const written = sql.replace('\ufeff', '');
    expect(body.checksum).toBe(checksumOf(written));
    expect((await app.admin.get(`${PROJECTS}/${project.id}/migrations/under_test`)).body.sql).toBe(written);
  });

  it('runs nothing of one that only undoes', async () => {
    await project.migrate(UP);
    await send(`-- migrate:down\n${DOWN}`).expect(201);
    expect(await tables()).toBe(1);
  });

  it.each([
    ['-- migrate:down\ndrop table é;\n-- migrate:up\nselect nothing', '42703', 5],
    ['-- migrate:down\r\ndrop table é;\r\n-- migrate:up\r\nselec 1', '42601', 5],
    [`-- migrate:down\nselect 'open`, '42601', 3],
    [`select 1; -- migrate:down\n${DOWN}`, 'RG412', 2],
  ])("gives the file's own line for %j", async (sql, code, line) => {
    expect(await refusal(sql)).toMatchObject({ code, details: { line } });
  });

  it('gives the other half too, on its own lines', async () => {
    expect(await halvesOf(`${UP}\n-- migrate:down\n${DOWN}`)).toEqual({
      up: `${UP}\n\n`,
      down: `\n-- migrate:down\n${DOWN}`,
    });
    expect((await halvesOf(`-- migrate:up\n${UP}`)).down).toBeNull();
  });
});

describe('an empty text', () => {
  it.each(['', ' \r\n\t', '\ufeff\n'])('%j is refused, and can be filled in', async (sql) => {
    const { body } = await send(sql, '002_tags').expect(400);
    expect(body).toMatchObject({ code: 'RG414', message: expect.stringContaining('002_tags') });
    await send('create table tags ()', '002_tags').expect(201);
  });

  it('counts as applied where it is on record', async () => {
    await recordEmptyMigration(app, project.id, 'blank');
    await send('', 'blank').expect(200);
  });
});

describe('a failure', () => {
  it.each([
    ['-- é😀é😀é😀\n\nselect\n  nope\nfrom t', '42703', 5],
    [`select '😀😀😀😀😀😀';\ncreate tabel\nx`, '42601', 3],
    ['/* two\nlines */\ninsert into t values (1), (1)', '23505', 4],
    [`do $$ begin commit; end $$`, '2D000', 2],
    ['vacuum t', '25001', 2],
    ['create role other', '42501', 2],
    ['do $$\nbegin\n  perform 1 / 0;\nend $$', '22012', 4],
    ['copy t from stdin;\n1\nx\n\\.', '22P02', 4],
    ['copy t from stdin;\n1\n2', 'RG412', 2],
    ['\n\\connect other', 'RG412', 3],
    ['create schema proj_other', 'RG412', 2],
    [`create schema ${'x'.repeat(50)}`, 'RG412', 2],
    ['select from rowgate.projects', '42501', 2],
    ['create extension no_such_thing', '0A000', 2],
    ['copy t from stdin', '57014', 2],
    ['create table u (id int references t initially deferred); insert into u values (1)', '23503', null],
  ])('of %j has the SQLSTATE %s and the line %s', async (sql, code, line) => {
    expect(await refusal(sql)).toMatchObject({ code, details: { line } });
  });

  it.each([
    'commit; select 1/0',
    'end',
    'rollback',
    'begin',
    `prepare transaction 'x'`,
    'reset role',
    'set session authorization default',
  ])('is certain for %j', async (sql) => {
    expect(await refusal(sql)).toMatchObject({ code: 'RG412', details: { line: 2 } });
  });

  it("is told in the author's own names", async () => {
    expect((await refusal('select from public.nope')).message).toBe('Line 2: relation "public.nope" does not exist');
    const { message, details } = await refusal(`create schema private; create view private.v as table t; drop table t`);
    expect(details.detail).toContain('private');
    expect(`${message} ${details.detail}`).not.toContain('proj_');
  });

  it('comes from a statement too deep to parse, and the parser survives it', async () => {
    expect((await refusal(`select 1${'+1'.repeat(50_000)}`)).code).toBe('54001');
    await send('select 1').expect(201);
  });

  it('names a NUL, which would cut the text short', async () => {
    expect(JSON.stringify(await refusal('\u0000 drop table t'))).toContain('NUL');
  });
});

describe('isolation', () => {
  it.each([
    ['grant usage on schema HERE to anon', 'the schema is open to anon'],
    ['grant usage on schema HERE to service_role', 'the schema is open to service_role'],
    ['grant usage on schema HERE to public', 'the schema is open to PUBLIC'],
    [
      `do $$ begin execute format('grant all on schema %I to authenticated', current_schema); end $$`,
      'open to authenticated',
    ],
    ['grant usage on schema HERE to NEIGHBOUR', 'the schema is open to a role of another project'],
    ['grant select on t to NEIGHBOUR', 't is open to a role of another project'],
    [`do $$ begin execute format('grant select (id) on t to %s', 'PUBLIC'); end $$`, 't is open to PUBLIC'],
    [`do $$ begin execute format('grant update on t_id_seq to %s', 'PUBLIC'); end $$`, 't_id_seq is open to PUBLIC'],
    ['create schema private; grant usage on schema private to NEIGHBOUR', 'the schema private is open to a role of'],
    ['create schema private; create table private.p (); grant select on private.p to NEIGHBOUR', 'p is open to a role'],
    ['grant create on schema HERE to SERVICE', 'can create tables'],
    ['drop schema HERE cascade', 'the schema is gone'],
  ])('survives %s', async (sql, finding) => {
    const neighbour = await rolesOf(app, (await app.createProject()).id);
    const { service } = await rolesOf(app, project.id);
    const body = await refusal(sql.replace('NEIGHBOUR', neighbour.login).replace('SERVICE', service));
    expect(body).toMatchObject({ code: 'RG413', message: expect.stringContaining(finding) });
  });

  it('is checked for tables that an API role owns', async () => {
    await query(`create table HERE.t (); alter table HERE.t owner to ${(await rolesOf(app, project.id)).anon}`);
    expect((await send('select 1').expect(400)).body.message).toContain('owns table');
  });
});

describe('extensions', () => {
  it('belong to the control user, in the shared schema, whoever asks first', async () => {
    const sql = `create extension "uuid-ossp" with schema public; create extension if not exists earthdistance cascade;
      create extension if not exists plpgsql; create table t (id uuid default uuid_generate_v4(), place earth)`;
    await Promise.all([send(sql).expect(201), app.createProject({ sql }), app.createProject({ sql })]);
    const homes = await query(`
      select distinct extnamespace::regnamespace::text as schema, extowner = current_user::regrole as ours
      from pg_extension where extname in ('uuid-ossp', 'earthdistance', 'cube')`);
    expect(homes).toEqual([{ schema: 'extensions', ours: true }]);
    const { owner } = await rolesOf(app, project.id);
    expect(await query(`select tableowner from pg_tables where schemaname = 'HERE'`)).toEqual([{ tableowner: owner }]);
  });

  it('say how to move one that is out of reach', async () => {
    await query('create extension ltree schema public');
    expect((await refusal('create extension ltree')).hint).toContain('SET SCHEMA extensions');
  });
});
