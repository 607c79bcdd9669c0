import { startApp, type TestApp, type TestProject } from '../support';
import { asLogin, deleteProject, PROJECTS, sendMigration } from './helpers';

let app: TestApp;
beforeAll(async () => (app = await startApp()));
afterAll(() => app.close());

const sql = (project: TestProject, query: string) => project.service.post('/rest/v1/sql').send({ query });
const rowsOf = async (project: TestProject, query: string) => (await sql(project, query).expect(200)).body.rows;

const BASE = `
  create table public.t (id serial primary key, note text);
  insert into public.t (note) values ('one');
  create schema private;
  create table private.secret as select 'two' as note;`;

describe('a function with an empty search path', () => {
  const plpgsql = (body: string) => `language plpgsql as $body$ ${body} $body$`;
  const FORMS: Record<string, [definition: string, result: string]> = {
    sql: [`language sql as 'select note from public.t'`, 'one'],
    atomic: [`language sql begin atomic select public.t.note from PUBLIC . t; end`, 'one'],
    spelling: [
      `language sql as E'select note || \\'\\' from "public"/* é😀 */."t" join U&"publi\\\\0063".t u using (note)'`,
      'one',
    ],
    alias: [
      `language sql as $$ select public.note || private.note from public.t public, private.secret private $$`,
      'onetwo',
    ],
    string: [`language sql as $$ select 'public.t' || " public.".a from (select 1 a) " public." $$`, 'public.t1'],
    declarations: [
      plpgsql(`#variable_conflict use_column
        <<top>> declare r public.t%rowtype; n public.t.note%type := (select note from private.secret);
        c cursor for select * from public.t;
        begin open c; fetch c into r; return r.note || n; end top;`),
      'onetwo',
    ],
    variable: [
      plpgsql(`declare private record; x text; begin select * into strict private from private.secret;
        private.note := private.note || (select note from public.t); select 1, private.note into x, private.note;
        return private.note; end`),
      'twoone',
    ],
    control: [
      plpgsql(`declare r record; s text = ''; begin
        if not exists (table public.t) then null; elsif exists (table private.secret) then s = 'a'; end if;
        for r in select * from public.t loop s := s || r.note; exit when exists (table public.t); end loop;
        case (select count(*) from public.t) when 1 then perform from private.secret; else null; end case;
        begin raise exception '%', (select note from private.secret); exception when others then s := s || sqlerrm; end;
        return case when true then s || (select id from public.t) end; end`),
      'aonetwo1',
    ],
    names: [
      `language sql as $$ select concat(nextval('public.t_id_seq'), '"public".t'::regclass = 'public.t'::text::regclass,
        to_regclass('private.secret') is null, pg_get_serial_sequence('public.t', 'id') is null) $$`,
      '2tff',
    ],
    constant: [
      plpgsql(
        `declare s text; begin execute 'select note from public.t where ''public.t'' = $1' into s using 'public' || '.t'; return s; end`,
      ),
      'one',
    ],
    template: [
      plpgsql(
        `declare s text; begin execute format('select %I || ''%%'' from private.secret', 'note') into s; return s; end`,
      ),
      'two%',
    ],
    concatenation: [
      plpgsql(
        `declare s text; c text := 'note'; begin execute 'select ' || c || ' from ' || 'public.t' into s; return s; end`,
      ),
      'one',
    ],
    catalog: [
      `language sql as $$ select string_agg(tablename, '' order by tablename) from pg_tables where schemaname in ('public', 'private') $$`,
      'secrett',
    ],
    comparisons: [
      `language sql as $$ select count(*)::text from pg_tables where schemaname = any ('{x,public}') and schemaname like 'public' $$`,
      '1',
    ],
    regclass: [
      plpgsql(`declare r regclass := 'private.secret'; begin return (r = 'private.secret'::regclass); end`),
      'true',
    ],
    setting: [plpgsql(`begin set local private.flag = 'on'; return current_setting('private.flag'); end`), 'on'],
  };
  let project: TestProject;
  beforeAll(async () => (project = await app.createProject({ sql: BASE })));

  it.each(Object.entries(FORMS))('works when called: %s', async (name, [definition, result]) => {
    const { body } = await project.migrate(
      `create function public.f_${name}() returns text set search_path = '' ${definition}`,
    );
    expect(body.warnings).toBeUndefined();
    await project.service.post(`/rest/v1/rpc/f_${name}`).expect(200, JSON.stringify(result));
  });

  it.each([
    `execute 'select from public.' || quote_ident(name)`,
    `execute format('select from %I.%I', 'public', name)`,
    `execute 'select from ' || name || '.t'`,
    `name := 'select from private.secret'; execute name`,
    `perform ('public.' || name)::regclass`,
    `perform from later.t`,
    `name := 'public'; perform from pg_tables where schemaname = name`,
    `create trigger x after insert on t execute function log('private.secret')`,
  ])('is warned of, by its line, for: %s', async (statement) => {
    const { body } = await project.migrate(
      `\ncreate or replace function w(name text) returns void language plpgsql as $$\nbegin\n${statement};\nend $$`,
    );
    expect(body.warnings).toEqual([expect.stringMatching(/^Line 4: /)]);
  });
});

it('maps the schema wherever a statement names it, in any number of projects', async () => {
  const migration = `${BASE}
    create extension citext with schema public; comment on extension citext is 'x';
    create table public.public (public public.citext, n int); alter table public.public owner to somebody;
    comment on column public.n is 'a column of the table public'; comment on schema public is 'main';
    create sequence private.ids owned by none; alter sequence private.ids set schema public;
    alter sequence ids owned by public.n;
    alter table public alter n set default nextval('public.ids'::regclass);
    insert into public.public values ('public.HTML');
    create function by_path() returns text language sql set search_path = 'private', "public"
      as $$ select note || ('a'::citext = 'A') from secret $$;
    do $$ begin
      if not exists (select from pg_type where typname = 'mood') then create type public.mood as enum ('calm'); end if;
      if not exists (select from pg_catalog.pg_constraint c where c.conname = 'positive') then
        alter table "public"."t" add constraint positive check (id > 0);
      end if;
      create schema if not exists old; create table old.kept (mood public.mood);
    end $$;
    create function private.track(n int, r regclass) returns int return n; select private.track(1, 'public.t');
    alter schema old rename to renamed; create schema doomed; drop schema if exists doomed, never cascade;
    set search_path to renamed; insert into kept values ('calm'); reset all; insert into t (note) values ('last');`;
  for (const project of [await app.createProject({ sql: migration }), await app.createProject({ sql: migration })]) {
    await project.service.get('/rest/v1/public?public=eq.PUBLIC.html').expect(200, [{ public: 'public.HTML', n: 1 }]);
    await project.service.post('/rest/v1/rpc/by_path').expect(200, '"twotrue"');
    expect(await rowsOf(project, 'select mood, count(*)::int from renamed.kept, public.t group by 1')).toEqual([
      { mood: 'calm', count: 2 },
    ]);
    expect((await project.service.post('/rest/v1/t').send({ id: -1 })).body.code).toBe('23514');
    expect((await app.admin.get(`${PROJECTS}/${project.id}/migrations/step_0001`)).body.sql).toBe(migration);
  }
});

it('explains a name that was not found by the warning about it', async () => {
  const { id } = await app.createProject({ sql: BASE });
  const { body } = await sendMigration(app, id, `do $$ begin execute format('table %s', 'public.t'); end $$`).expect(
    400,
  );
  expect(body).toMatchObject({ code: '42P01', hint: expect.stringContaining('put together at run time') });
});

it("leaves a body's name of something in the database's own public as it was, and says so", async () => {
  await app.database.query(`create function public.of_operator() returns int return 7; create table public.t (x int)`);
  const project = await app.createProject({ sql: BASE });
  const { body } = await project.migrate(
    `create function f() returns text language sql as 'select public.of_operator() || note from public.t'`,
  );
  expect(body.warnings).toEqual([expect.stringContaining('public.of_operator')]);
  await project.service.post('/rest/v1/rpc/f').expect(200, '"7one"');
});

it('loads a dump, whose settings end with it', async () => {
  const project = await app.createProject();
  const dump = `--\n-- PostgreSQL database dump\n--\n\\restrict abc123
    SET transaction_timeout = 0; SET client_encoding = 'LATIN1'; SET row_security = off;
    SELECT pg_catalog.set_config('search_path', '', false); SET check_function_bodies = false;
    CREATE SCHEMA public; ALTER SCHEMA public OWNER TO app;
    CREATE FUNCTION public.early() RETURNS bigint LANGUAGE sql AS $_$ select count(*) from public.notes -- \\x $_$;
    CREATE TABLE public.notes (id int, body text); CREATE TABLE public.bare ();
    ALTER FUNCTION public.early() OWNER TO app;
    -- Data for Name: notes; it's here
    COPY public.notes (id, body) FROM stdin;\n1\tit's $$ /* public.notes; é\\n\n2\t\\N\n\\.

    COPY public.bare FROM stdin;\n\\.
    INSERT INTO public.notes VALUES (3, E'\\'\n\\\\restrict'), (4, '\n\\.\n');
    REVOKE USAGE ON SCHEMA public FROM PUBLIC; GRANT ALL ON SCHEMA public TO PUBLIC;
    GRANT SELECT ON TABLE public.notes TO PUBLIC, supabase_auth_admin;
    ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA public GRANT SELECT ON TABLES TO anon;\n\\unrestrict abc123\n`;
  await project.migrate(dump);
  await project.migrate('create table next ()');
  const { body } = await project.anon.get('/rest/v1/notes?order=id').expect(200);
  expect(body.map((row: { body: string }) => row.body)).toEqual([
    `it's $$ /* public.notes; é\n`,
    null,
    `'\n\\restrict`,
    '\n\\.\n',
  ]);
  await project.anon.get('/rest/v1/next').expect(200);
  await project.service.post('/rest/v1/rpc/early').expect(200, '4');

  await project.migrate('grant select on notes to authenticated; revoke all on notes from public');
  await project.anon.get('/rest/v1/notes').expect(401);
  await project.user().get('/rest/v1/notes').expect(200);
});

it.each(['\r', '\r\n'])('reads a dump whose lines end in %j', async (end) => {
  const lines = [
    '\\restrict a',
    'create table t (a text);',
    'copy t from stdin;',
    'x',
    '\\.',
    'copy t from stdin;',
    'y',
    '\\.',
  ];
  const project = await app.createProject({ sql: lines.join(end) });
  await project.service.get('/rest/v1/t?order=a').expect(200, [{ a: 'x' }, { a: 'y' }]);
});

describe('a further schema', () => {
  const SQL = `${BASE}
    create table private.t as select 'hidden' as note;
    create function private.f() returns text language sql stable as 'select note from private.secret';
    grant all on schema private to authenticated;
    grant select on all tables in schema private, public to anon, authenticated;
    grant execute on function private.f to public;`;
  let one: TestProject;
  let other: TestProject;
  beforeAll(async () => {
    one = await app.createProject({ sql: SQL, settings: { schemas: ['private'] } });
    other = await app.createProject({ sql: SQL });
  });
  const inPrivate = (agent: TestProject['anon'], path: string) =>
    agent.get(`/rest/v1/${path}`).set('Accept-Profile', 'private');

  it('is served only where it is listed, to those who were granted it', async () => {
    await inPrivate(one.user(), 't').expect(200, [{ note: 'hidden' }]);
    await inPrivate(one.user(), 'rpc/f').expect(200, '"two"');
    const { body } = await inPrivate(one.anon, 't').expect(401);
    expect(body.message).toBe('permission denied for schema private');
    expect((await inPrivate(one.user(), 'nope').expect(404)).text).not.toContain('proj_');
    await inPrivate(other.service, 't').expect(406);
  });

  it('is out of reach of another project', async () => {
    const physical = `${one.schema}$private`;
    await other.service.get('/rest/v1/t').set('Accept-Profile', physical).expect(406);
    for (const query of [`table "${physical}".secret`, `select "${physical}".f()`]) {
      await sql(one, query).expect(200);
      await sql(other, query).expect(403);
      await expect(asLogin(app, other.id, query)).rejects.toMatchObject({ code: '42501' });
      expect((await sendMigration(app, other.id, query).expect(400)).body.code).toBe('42501');
    }
  });

  it('is not opened by a rule for a namesake', async () => {
    const keyWith = async (body: object) => {
      const created = await app.admin
        .post(`${PROJECTS}/${one.id}/keys`)
        .send({ role: 'custom', ...body })
        .expect(201);
      expect(created.body.warnings).toBeUndefined();
      return one.withKey(created.body.key);
    };
    await inPrivate(await keyWith({ permissions: { t: ['read'] } }), 't').expect(403);
    await inPrivate(await keyWith({ permissions: { 'private.t': ['read'] } }), 't').expect(200);

    const project = await app.createProject({ sql: SQL, settings: { schemas: ['private'] } });
    await app.admin
      .patch(`${PROJECTS}/${project.id}`)
      .send({ policy: { tables: { t: { operations: ['read'] } } } })
      .expect(200);
    await project.user().get('/rest/v1/t').expect(200);
    await inPrivate(project.user(), 't').expect(403);
  });

  it('keeps a cached view of its namesake fresh', async () => {
    const project = await app.createProject({
      settings: { schemas: ['private'], cache: { notes: 60 } },
      sql: `create schema private; create table private.parts (a int); create view private.notes as table private.parts;
            create view notes as table private.notes`,
    });
    await project.service.get('/rest/v1/notes').expect(200, []);
    await project.service.post('/rest/v1/parts').set('Content-Profile', 'private').send({ a: 1 }).expect(201);
    await project.service.get('/rest/v1/notes').expect(200, [{ a: 1 }]);
  });

  it('goes with its project, and so do its roles', async () => {
    await deleteProject(app, other.id).expect(204);
    const left = `select from pg_namespace where nspname ~ $1 union all select from pg_roles where rolname ~ $1`;
    expect((await app.database.query(left, [other.id])).rows).toEqual([]);
    await inPrivate(one.user(), 't').expect(200);
  });
});
