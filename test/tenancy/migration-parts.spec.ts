import { Client } from 'pg';
import { eventually, startApp, type TestApp, type TestProject } from '../support';
import { PROJECTS, sendMigration } from './helpers';

let app: TestApp;
let project: TestProject;
beforeAll(async () => (app = await startApp()));
beforeEach(async () => {
  project = await app.createProject({
    sql: `create type mood as enum ('calm'); create table t (id serial, a int, mood mood); insert into t (a) values (1), (1)`,
  });
});
afterAll(() => app.close());

const send = (sql: string) => sendMigration(app, project.id, sql);
const query = async (sql: string) => (await app.database.query(sql.replaceAll('HERE', project.schema))).rows;
const indexes = () =>
  query(`select relname as name, indisvalid as valid from pg_index join pg_class c on c.oid = indexrelid
         where relnamespace = 'HERE'::regnamespace order by 1`);

describe('CONCURRENTLY', () => {
  it('lets writes go on while it waits, also when the migration is sent twice', async () => {
    const writer = new Client(app.database.url);
    await writer.connect();
    try {
      await writer.query(`begin; insert into ${project.schema}.t (a) values (2)`);
      const sql = 'create /* é concurrently */ index\tCONCURRENTLY "concurrently"\non public.t (a)';
      const answers = Promise.all([send(sql), send(sql)]);
      await eventually(async () => (await indexes()).length === 1);
      await project.service.post('/rest/v1/t').send({ a: 3 }).expect(201);
      await writer.query('commit');
      expect((await answers).map(({ status }) => status).sort()).toEqual([200, 201]);
    } finally {
      await writer.end();
    }
    expect(await indexes()).toEqual([{ name: 'concurrently', valid: true }]);
  });

  it('leaves no invalid index, and goes on from the statement that failed', async () => {
    const sql = `insert into t (a) values (5);\nset search_path = '';\ncreate unique index concurrently i on public.t (a);\nselect 1`;
    const { body } = await send(sql).expect(400);
    expect(body).toMatchObject({ code: '23505', details: { line: 3 }, hint: expect.stringContaining('before line 3') });
    expect(await indexes()).toEqual([]);
    expect((await send(sql.replace('5', '6')).expect(409)).body.code).toBe('RG415');

    await query('delete from HERE.t where id = 2');
    await send(sql).expect(201);
    expect(await query('select a from HERE.t order by a')).toEqual([{ a: 1 }, { a: 5 }]);
    expect(await indexes()).toEqual([{ name: 'i', valid: true }]);
    expect(await query(`select from rowgate.unfinished_migrations where project_id = '${project.id}'`)).toEqual([]);
  });

  it('replaces the invalid index of an interrupted run', async () => {
    await expect(query('create unique index concurrently i on HERE.t (a)')).rejects.toMatchObject({ code: '23505' });
    await send('create index concurrently if not exists i on t (a)').expect(201);
    expect(await indexes()).toEqual([{ name: 'i', valid: true }]);
  });

  it('does not take an index that was there before for its own', async () => {
    await project.migrate('create index i on t (id)');
    for (let tries = 0; tries < 2; tries++) {
      expect((await send('create index concurrently i on t (a)').expect(400)).body.code).toBe('42P07');
    }
  });

  it('runs its kin', async () => {
    await project.migrate(
      `create table p (a int) partition by list (a); create table p1 partition of p for values in (1)`,
    );
    await send(`commit; create index concurrently i on t (a); create index concurrently j on t (id); begin;
      reindex (concurrently) table t; drop index concurrently public.i; alter table p detach partition p1 concurrently`).expect(
      201,
    );
    expect(await indexes()).toEqual([{ name: 'j', valid: true }]);
    expect(await query(`select from pg_inherits where inhparent = 'HERE.p'::regclass`)).toEqual([]);
  });

  it('stays in one transaction with a table that is new', async () => {
    await send('create table u (a int); create index concurrently on u (a); select 1 / 0').expect(400);
    expect(await query(`select to_regclass('HERE.u') as u`)).toEqual([{ u: null }]);
  });
});

describe("an enum's new value", () => {
  it('can be used later in its file', async () => {
    await send(
      `insert into t (a) values (7); alter type mood add value 'glad'; update t set mood = 'glad' where a = 7`,
    ).expect(201);
    await project.service.get('/rest/v1/t?mood=eq.glad&select=a').expect(200, [{ a: 7 }]);
  });

  it('is undone with a migration that does not use it', async () => {
    await send(`alter type mood add value 'glad'; select 1 / 0`).expect(400);
    expect(await query('select enum_range(null::HERE.mood)::text as all')).toEqual([{ all: '{calm}' }]);
  });
});

it('takes several transactions in one file as one', async () => {
  await send('begin; create table u (); commit; create table v (); begin; select 1 / 0; commit').expect(400);
  await send('begin; create table u (); commit; create table v (); begin; commit').expect(201);
});

describe('a dry run', () => {
  const rehearse = (...texts: string[]) =>
    app.admin
      .post(`${PROJECTS}/${project.id}/migrations/dry-run`)
      .send({ migrations: texts.map((sql, at) => ({ name: `m${at}`, sql })) });
  const state = () =>
    query(`select array(select relname::text from pg_class where relnamespace::regnamespace::text ~ 'HERE' order by 1),
             enum_range(null::HERE.mood)::text, (select last_value from HERE.t_id_seq), (select count(*) from HERE.t) as rows,
             (select count(*) from rowgate.migrations) as records, (select count(*) from pg_extension) as extensions`);

  it('runs everything and keeps nothing', async () => {
    const before = await state();
    const { body } = await rehearse(
      `create extension hstore; create schema private; create table private.u (id int primary key, next int references private.u initially deferred);
       alter type public.mood add value 'glad' before 'calm'; select setval('t_id_seq', 50); create index concurrently on t (a)`,
      `insert into private.u values (1, 2); insert into private.u values (2, 1); update t set mood = 'glad';
       select 1 / ('glad'::mood < 'calm')::int`,
    );
    expect(body).toEqual({ migrations: [{ name: 'm0' }, { name: 'm1' }] });
    expect(await state()).toEqual(before);
  });

  it('meets the real rows, and names the migration that fails', async () => {
    const { body } = await rehearse('select 1', '\ncreate unique index concurrently on t (a)').expect(400);
    expect(body).toMatchObject({ code: '23505', details: { migration: 'm1', line: 2 } });
  });
});
