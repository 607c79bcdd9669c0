import { randomUUID } from 'node:crypto';
import {
  createDatabase,
  startApp,
  startProxy,
  type TcpProxy,
  type TestApp,
  type TestDatabase,
  type TestProject,
} from '../support';
import { PROJECTS, sendMigration } from './helpers';

let database: TestDatabase;
let proxy: TcpProxy;
let app: TestApp;
beforeAll(async () => {
  database = await createDatabase();
  proxy = await startProxy(database.url);
  app = await startApp({ database, env: { DATABASE_URL: proxy.url } });
});
afterAll(async () => {
  await app.close();
  await proxy.close();
  await database.drop();
});

const create = (sql?: string) => app.createProject({ preset: 'supabase', sql });
const rowsOf = async (project: TestProject, query: string) =>
  (await project.service.post('/rest/v1/sql').send({ query }).expect(200)).body.rows;

describe('the preset supabase', () => {
  it('opens new tables and functions, and warns until the tables have row security', async () => {
    const project = await create();
    const first = await project.migrate(`
      create table notes (id serial, key uuid default extensions.uuid_generate_v4(), salt text default gen_salt('bf'));
      create table closed (); revoke all on closed from anon, authenticated;
      create function f() returns int return 1; create function g() returns int return 1;
      revoke execute on function f from anon; revoke execute on function g from public, anon`);
    expect(first.body.warnings).toEqual([expect.stringMatching(/no row security.*: notes\.$/)]);
    await project.anon.post('/rest/v1/notes').send({}).expect(201);
    await project.anon.post('/rest/v1/rpc/f').expect(200);
    await project.anon.post('/rest/v1/rpc/g').expect(401);
    expect((await project.migrate('alter table notes enable row level security')).body.warnings).toBeUndefined();
  });

  it('can be taken later', async () => {
    const project = await app.createProject({ sql: 'create table old ()' });
    await app.admin.patch(`${PROJECTS}/${project.id}`).send({ preset: 'supabase' }).expect(200);
    await project.migrate('create table new (file uuid references storage.objects)');
    await project.anon.get('/rest/v1/new').expect(200);
    await project.anon.get('/rest/v1/old').expect(401);
  });

  it('has tables for storage and for messages, and says that it serves no files', async () => {
    const project = await create();
    const { body } = await project.migrate(`
      insert into storage.buckets (id, name, public) values ('avatars', 'avatars', true);
      insert into storage.objects (bucket_id, name) values ('avatars', 'me/a.b/face.tar.png');
      create policy own on storage.objects using ((storage.foldername(name))[1] = auth.uid()::text);
      create policy room on realtime.messages to authenticated, supabase_auth_admin using (realtime.topic() = 'a')`);
    expect(body.warnings).toEqual([expect.stringContaining('serves no files')]);
    const parts =
      'select storage.foldername(name), storage.filename(name), storage.extension(name) from storage.objects';
    expect(await rowsOf(project, parts)).toEqual([
      { foldername: ['me', 'a.b'], filename: 'face.tar.png', extension: 'png' },
    ]);
  });

  it('records the publication of each project, and creates none', async () => {
    const project = await create(`create table a (); create table "B" (); create table c (); create table d ();
      drop publication if exists supabase_realtime; create publication supabase_realtime for table a, c;
      alter publication supabase_realtime owner to postgres; alter publication supabase_realtime drop table only public.c;
      do $$ declare t text; begin
        if exists (select from pg_publication where pubname = 'supabase_realtime') then
          foreach t in array array['B', 'd'] loop execute format('alter publication supabase_realtime add table %I', t); end loop;
        end if;
      end $$;
      drop table d; alter table a rename to e`);
    const other = await create('create publication supabase_realtime for all tables');
    await app.admin
      .get(`${PROJECTS}/${project.id}/publication`)
      .expect(200, { allTables: false, tables: ['public.B', 'public.e'] });
    await app.admin.get(`${PROJECTS}/${other.id}/publication`).expect(200, { allTables: true, tables: [] });
    expect((await database.query('select from pg_publication')).rows).toEqual([]);
  });

  it('stops at what the server lacks, or leaves it out and lists it', async () => {
    const project = await create();
    const sql = `create extension "pg_nothing";\ncreate schema kept;\nselect cron.schedule('* * * * *', 'select 1')`;
    const { body: refusal } = await sendMigration(app, project.id, sql).expect(400);
    expect(refusal).toMatchObject({ details: { line: 1 }, hint: expect.stringContaining('--skip-unsupported') });
    const path = `${PROJECTS}/${project.id}/migrations`;
    const { body } = await app.admin.post(path).send({ name: 'm', sql, skipUnsupported: true }).expect(201);
    expect(body.skipped).toMatchObject([{ line: 1, statement: 'create extension "pg_nothing"' }, { line: 3 }]);
    expect((await app.admin.get(path)).body[0].skipped).toEqual(body.skipped);

    const policy = `create table t (); create policy p on t as restrictive using (vault.allows())`;
    await app.admin.post(path).send({ name: 'n', sql: policy, skipUnsupported: true }).expect(400);
  });

  it("can leave out grants and triggers on the parts of Supabase's services that it lacks, and warns of their use", async () => {
    const { id } = await create();
    const sql = `grant delete on table "storage"."s3_multipart_uploads" to anon; grant usage on schema storage to anon;
      create trigger guard before delete on storage.buckets execute function storage.protect_delete();
      create function tell() returns void language plpgsql as $$ begin perform realtime.send('{}', 'e', 't'); end $$`;
    const { body } = await app.admin
      .post(`${PROJECTS}/${id}/migrations`)
      .send({ name: 'm', sql, skipUnsupported: true })
      .expect(201);
    expect(body.skipped).toMatchObject([{ line: 1 }, { line: 2 }]);
    expect(body.warnings).toContainEqual(expect.stringMatching(/^Line 3: .*realtime.send/));
  });

  it('lets a migration act as a user', async () => {
    const project = await create(`create table t (by_user bool default current_user = 'authenticated');
      select set_config('role', 'authenticated', true); insert into t default values; select set_config('role', 'postgres', true);
      alter table t add more int`);
    await project.service.get('/rest/v1/t').expect(200, [{ by_user: true, more: null }]);
  });

  it('takes the user from the claims as a whole, where only those are set', async () => {
    const sub = randomUUID();
    const project = await create(`select set_config('request.jwt.claims', '{"sub": "${sub}"}', true);
      create table t as select auth.uid() as id; create function me() returns uuid stable return auth.uid()`);
    await project.service.get('/rest/v1/t').expect(200, [{ id: sub }]);
    await project.user({ sub: '', nested: { sub } }).get('/rest/v1/rpc/me').expect(200, 'null');
  });

  it("stops acting as a user at the text's own commit", async () => {
    const project =
      await create(`begin; select set_config('role', 'anon', true), set_config('request.jwt.claim.sub', 'a', true);
      commit; create table t as select auth.uid() as id`);
    await project.service.get('/rest/v1/t').expect(200, [{ id: null }]);
  });

  it('lets a function tell callers by current_user, of which other projects are warned', async () => {
    const sql = `create function is_user() returns bool stable return current_user in ('authenticated', 'anon')`;
    const project = await create(sql);
    await project.user().get('/rest/v1/rpc/is_user').expect(200, 'true');
    await project.service.get('/rest/v1/rpc/is_user').expect(200, 'false');
    expect((await (await app.createProject()).migrate(sql)).body.warnings[0]).toContain('auth.role()');
  });
});

describe('users', () => {
  const SQL = `
    create table profiles (id uuid primary key references auth.users, name text, by_whom uuid default auth.uid());
    alter table profiles enable row level security; create policy own on profiles using (id = auth.uid());
    grant select on profiles to authenticated;
    create table firings (moment text);
    create function public.welcome() returns trigger language plpgsql security definer set search_path = '' as $$ begin
      if new.email = 'banned@example.com' then raise exception 'not here'; end if;
      insert into public.firings values (tg_when);
      if tg_when = 'AFTER' then insert into public.profiles (id, name) values (new.id, new.raw_user_meta_data ->> 'full_name'); end if;
      return new; end $$;
    create trigger early before insert on auth.users for each row execute function public.welcome();
    create trigger late after insert on auth.users for each row execute function public.welcome();
    create function whoami() returns uuid stable return auth.uid(); grant execute on function whoami to authenticated`;
  let project: TestProject;
  beforeAll(async () => (project = await app.createProject({ sql: SQL })));
  const read = (claims: object) => project.user(claims).get('/rest/v1/profiles');

  it('get their row before their first read, once, on whichever instances they arrive', async () => {
    const second = await startApp({ database });
    try {
      const sub = randomUUID();
      const reads = Array.from({ length: 12 }, (_, jti) =>
        (jti % 2 ? app : second).http
          .get('/rest/v1/profiles')
          .set('apikey', project.keys.anon)
          .auth(project.token({ sub, jti: String(jti), user_metadata: { full_name: 'Ann' } }), { type: 'bearer' })
          .expect(200, [{ id: sub, name: 'Ann', by_whom: null }]),
      );
      await Promise.all(reads);
    } finally {
      await second.close();
    }
    expect(await rowsOf(project, 'select moment from firings order by 1')).toEqual([
      { moment: 'AFTER' },
      { moment: 'BEFORE' },
    ]);
  });

  it('are updated by a later token and not by an earlier one, and cost nothing once known', async () => {
    const [sub, now] = [randomUUID(), Math.floor(Date.now() / 1000)];
    const stored = () => rowsOf(project, `select email, raw_app_meta_data as app from auth.users where id = '${sub}'`);
    await read({ sub, iat: now - 20, email: 'a@example.com', app_metadata: { plan: 1 } }).expect(200);
    await read({ sub, iat: now - 10, email: 'b@example.com' }).expect(200);
    await read({ sub, iat: now - 15, email: 'old@example.com' }).expect(200);
    expect(await stored()).toEqual([{ email: 'b@example.com', app: { plan: 1 } }]);
    expect(await proxy.count(() => read({ sub, iat: now, email: 'b@example.com' }).expect(200))).toBe(1);
  });

  it.each(['auth0|abc', 'é😀', 'zzzzzzzz-zzzz-zzzz-zzzz-zzzzzzzzzzzz', 42, 'A0EEBC999C0B4EF8BB6D6BB9BD380A11'])(
    'have one stable id for the sub %j',
    async (sub) => {
      const { body } = await read({ sub, name: 'Bo' }).expect(200);
      expect(body).toEqual([{ id: expect.stringMatching(/^[\da-f-]{36}$/), name: 'Bo', by_whom: null }]);
      await project.user({ sub }).get('/rest/v1/rpc/whoami').expect(200, JSON.stringify(body[0].id));
    },
  );

  it('keep the id that their sub has always given', async () => {
    await project
      .user({ sub: 'auth0|abc' })
      .get('/rest/v1/rpc/whoami')
      .expect(200, '"c5d09a77-1633-82e8-8cd6-7f4fdec08160"');
  });

  it('are refused when the trigger refuses them', async () => {
    const { body } = await read({ sub: randomUUID(), email: 'banned@example.com' }).expect(400);
    expect(body.message).toBe('The user could not be stored in auth.users: not here');
  });

  it('belong to one project', async () => {
    const other = await app.createProject({ sql: SQL });
    expect(await rowsOf(other, 'table auth.users')).toEqual([]);
    await other.service
      .post('/rest/v1/sql')
      .send({ query: `table "${project.schema}$auth".users` })
      .expect(403);
  });

  it("are not put in a table that is the application's own login", async () => {
    const own = await app.createProject({
      sql: `create schema auth; create table auth.users (id uuid primary key, password text not null);
            create table t (); grant select on t to authenticated`,
    });
    await own.user({ sub: randomUUID() }).get('/rest/v1/t').expect(200);
    expect(await rowsOf(own, 'table auth.users')).toEqual([]);
  });

  it("get the new auth.uid() in a database of the first release, and not where it is somebody else's", async () => {
    const define = (body: string) =>
      database.query(`create or replace function auth.uid() returns uuid language sql stable ${body}`);
    const statusAfterStart = async () => {
      await (await startApp({ database })).close();
      return (await project.user({ sub: 'auth0|abc' }).get('/rest/v1/rpc/whoami')).status;
    };
    const cast = `nullif(pg_catalog.current_setting('request.jwt.claim.sub', true), '')::uuid`;
    await define(`as $$ select ${cast} $$`);
    expect(await statusAfterStart()).toBe(400);
    await define(`return ${cast}`);
    expect(await statusAfterStart()).toBe(200);
  });
});
