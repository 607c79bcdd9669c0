import { createDatabase, eventually, queryOnce, startApp, startPostgres, startProxy } from '../../support';
import type { TcpProxy, TestApp, TestProject } from '../../support';
import { asUser, deleteProject, PROJECTS, sendMigration } from '../helpers';

const SQL = 'create table notes (id int primary key); grant select on notes to anon';

let cluster: Awaited<ReturnType<typeof startPostgres>>;
let link: TcpProxy;
let app: TestApp;
let project: TestProject;

const there = async (sql: string) => (await queryOnce(cluster.url, sql)).rows;
const create = (id: string, databaseUrl = link.url) => app.admin.post(PROJECTS).send({ id, name: id, databaseUrl });
const traces = async (id: string) => [
  ...(await there(`select rolname from pg_roles where rolname ~ '^rg_${id}_'
                   union all select nspname from pg_namespace where nspname = 'proj_${id}'
                   union all select name from rowgate.migrations where project_id = '${id}'`)),
  ...(await app.database.query('select id from rowgate.projects where id = $1', [id])).rows,
];
const sessions = () =>
  there(`select application_name as name from pg_stat_activity where application_name ~ '^rowgate'`);

/** Makes the control database fail at one step of a creation or deletion. */
async function withFailing(events: string[], action: () => PromiseLike<unknown>) {
  await app.database.query(`create function fail() returns trigger language plpgsql as 'begin raise ''no''; end'`);
  for (const [index, event] of events.entries()) {
    await app.database.query(`create trigger fail_${index} before ${event} for each row execute function fail()`);
  }
  try {
    await action();
  } finally {
    await app.database.query('drop function fail cascade');
  }
}

beforeAll(async () => {
  cluster = await startPostgres();
  link = await startProxy(cluster.url);
  app = await startApp({ env: { CLUSTER_IDLE_MS: '1000' } });
  project = await app.createProject({ databaseUrl: link.url, sql: SQL });
});

afterAll(async () => {
  await app.close();
  await link.close();
  await cluster.remove();
});

describe('a project on another cluster', () => {
  it('keeps everything but its keys there', async () => {
    await project.service.post('/rest/v1/notes').set('Idempotency-Key', 'k').send({ id: 1 }).expect(201);
    await sendMigration(app, project.id, 'select 1 / 0').expect(400);
    const counts = `select (select count(*)::int from pg_namespace where nspname = '${project.schema}') as schemas,
      (select count(*)::int from rowgate.migrations) as migrations, (select count(*)::int from rowgate.keys) as keys,
      (select count(*)::int from rowgate_idempotency.records) as records`;
    expect(await there(counts)).toEqual([{ schemas: 1, migrations: 1, keys: 0, records: 1 }]);
    expect((await app.database.query(counts)).rows).toEqual([{ schemas: 0, migrations: 0, keys: 2, records: 0 }]);
    expect((await app.admin.get(`${PROJECTS}/${project.id}/migrations`)).body).toHaveLength(1);
  });

  it('serves SQL and advice', async () => {
    await project.service.post('/rest/v1/sql').send({ query: 'select id from notes' }).expect(200);
    expect((await project.service.get('/rest/v1/_advisor').expect(200)).text).toContain('notes');
    // Closes the SQL endpoint's connection, which has an idle time of its own.
    await app.admin.patch(`${PROJECTS}/${project.id}`).send({ name: 'Renamed' }).expect(200);
  });

  it('shares one listener, closes all when idle, and misses no DDL', async () => {
    const neighbour = await app.createProject({ databaseUrl: link.url, sql: SQL });
    await eventually(async () => {
      for (const { service } of [project, neighbour]) await service.get('/rest/v1/notes').expect(200);
      expect((await sessions()).filter(({ name }) => name === 'rowgate-listener')).toHaveLength(1);
    });
    await there(`create table ${project.schema}.heard ()`);
    await eventually(async () => {
      await neighbour.service.get('/rest/v1/notes');
      await project.service.get('/rest/v1/heard').expect(200);
    });
    await eventually(async () => expect(await sessions()).toEqual([]));
    await there(`create table ${project.schema}.unheard ()`);
    await project.service.get('/rest/v1/unheard').expect(200);
  });

  it('fails alone while its cluster is down, on an instance that starts meanwhile too', async () => {
    const local = await app.createProject({ sql: SQL });
    link.cut();
    const late = await startApp({ database: app.database });
    const read = (on: TestApp, { keys }: TestProject) => on.http.get('/rest/v1/notes').set('apikey', keys.service);
    try {
      for (const instance of [app, late]) {
        await read(instance, project).expect(503);
        await read(instance, local).expect(200);
        await instance.http.get('/health/ready').expect(200);
      }
      await deleteProject(app, project.id).expect(503);
      await create('meanwhile').expect(503);
      expect(await traces('meanwhile')).toEqual([]);
      link.restore();
      for (const instance of [app, late]) await read(instance, project).expect(200);
    } finally {
      link.restore();
      await late.close();
    }
  });

  it('takes a new URL only for the same database', async () => {
    const { id, service } = await app.createProject({ databaseUrl: link.url, sql: SQL });
    const change = (databaseUrl: string) => app.admin.patch(`${PROJECTS}/${id}`).send({ databaseUrl });
    const empty = await createDatabase(cluster.url);
    expect((await change(empty.url).expect(400)).body.message).toContain('does not hold');
    await change(cluster.url).expect(200);
    await service.get('/rest/v1/notes').expect(200);
    await empty.drop();
  });
});

describe('creation and deletion across two databases', () => {
  it('names what is wrong with a database', async () => {
    await there(`create role weak login password 'weak'`);
    for (const [url, problem] of [
      [asUser(cluster.url, 'weak', 'weak'), 'CREATEROLE'],
      [asUser(cluster.url, 'weak', 'wrong'), 'password authentication failed'],
      [app.database.url, 'main database'],
      ['mysql://localhost', 'must be a URL'],
    ]) {
      expect((await create('unfit', url).expect(400)).text).toContain(problem);
    }
    expect(await traces('unfit')).toEqual([]);
  });

  it('leaves a schema that was there before', async () => {
    await there('create schema proj_taken');
    await create('taken').expect(409);
    expect(await traces('taken')).toEqual([{ rolname: 'proj_taken' }]);
  });

  it('undoes a creation whose last step fails', async () => {
    await withFailing(['insert on rowgate.keys'], () => create('undone').expect(500));
    expect(await traces('undone')).toEqual([]);
    await create('undone').expect(201);
  });

  it('reruns a creation that could not be undone', async () => {
    await withFailing(['insert on rowgate.keys', 'delete on rowgate.projects'], () => create('again').expect(500));
    expect((await sendMigration(app, 'again', SQL).expect(409)).body.code).toBe('RG421');
    await create('again').expect(201);
  });

  it('changes nothing when a deletion is refused, and reruns one that broke off', async () => {
    const { id, schema, service } = await app.createProject({ databaseUrl: link.url, sql: SQL });
    await there(`create view public.outside as table ${schema}.notes`);
    await deleteProject(app, id).expect(409);
    await service.get('/rest/v1/notes').expect(200);
    await there('drop view public.outside');
    await withFailing(['delete on rowgate.projects'], () => deleteProject(app, id).expect(500));
    await service.get('/rest/v1/notes').expect(401);
    expect((await app.admin.get(`${PROJECTS}/${id}`)).body.state).toBe('deleting');
    await deleteProject(app, id).expect(204);
    expect(await traces(id)).toEqual([]);
  });
});
