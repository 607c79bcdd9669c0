import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createDatabase,
  eventually,
  ROOT,
  startApp,
  type TestApp,
  type TestDatabase,
  type TestProject,
} from '../../support';
import { deleteProject, sendMigration } from '../helpers';
import { hasPgBouncer, startPgBouncer } from './servers';

const SQL = `
  create table notes (id int primary key, body text);
  insert into notes select n, 'note ' || n from generate_series(1, 900) n;
  create function whoami() returns text language sql stable return current_user::text`;

(hasPgBouncer ? describe : describe.skip)('behind PgBouncer in transaction mode', () => {
  let database: TestDatabase;
  let bouncer: Awaited<ReturnType<typeof startPgBouncer>>;
  let app: TestApp;
  let project: TestProject;

  beforeAll(async () => {
    database = await createDatabase();
    const user = `${database.name}_auth`;
    const [, documented] = /```sql\n(create role pgbouncer_auth[^`]+)```/.exec(
      readFileSync(join(ROOT, 'docs/scaling.md'), 'utf8'),
    )!;
    await database.query(documented!.replaceAll('pgbouncer_auth', user));
    bouncer = await startPgBouncer(database.url, user, 'change-me');
    const env = { DATABASE_URL: bouncer.url, DATABASE_DIRECT_URL: database.url, PREPARED_STATEMENTS: 'false' };
    app = await startApp({ database, env });
    project = await app.createProject({ sql: SQL });
  });

  afterAll(async () => {
    await app.close();
    await bouncer.stop();
    await database.drop();
  });

  it('builds an index concurrently on the direct URL, and without one only on a small table', async () => {
    const { id, migrate } = await app.createProject({
      sql: `create table small (a int); create unlogged table large (a int, pad char(900) default '') with (fillfactor = 10);
            insert into large select generate_series(1, 8500)`,
    });
    const pooled = await startApp({ database, env: { DATABASE_URL: bouncer.url, PREPARED_STATEMENTS: 'false' } });
    try {
      await sendMigration(pooled, id, 'create index concurrently on small (a)', 'small').expect(201);
      const { body } = await sendMigration(pooled, id, 'create index concurrently on large (a)', 'large').expect(400);
      expect(body).toMatchObject({ code: 'RG412', hint: expect.stringContaining('DATABASE_DIRECT_URL') });
    } finally {
      await pooled.close();
    }
    await migrate('create index concurrently on large (a)', 'large');
  });

  it('keeps projects apart on two server connections', async () => {
    const other = await app.createProject({ sql: SQL });
    const ask = async ({ id, service }: TestProject) =>
      expect((await service.get('/rest/v1/rpc/whoami').expect(200)).body).toContain(`rg_${id}_service`);
    await Promise.all(Array.from({ length: 40 }, (_, index) => ask(index % 2 ? project : other)));
    await deleteProject(app, other.id).expect(204);
  });

  it('writes, once for an idempotency key', async () => {
    const write = () => project.service.post('/rest/v1/notes').set('Idempotency-Key', 'k').send({ id: 0 }).expect(201);
    await write();
    expect((await write()).headers['idempotent-replayed']).toBe('true');
    await project.service.get('/rest/v1/notes?id=eq.0').expect(200, [{ id: 0, body: null }]);
  });

  it('commits or undoes a transaction whole', async () => {
    const insert = (...ids: number[]) =>
      project.service
        .post('/rest/v1/_transaction')
        .send({ operations: ids.map((id) => ({ type: 'insert', from: 'notes', values: { id } })) });
    await insert(-1, -2).expect(200);
    await insert(-3, -1).expect(409);
    await project.service.get('/rest/v1/notes?id=lt.0&select=id&order=id').expect(200, [{ id: -2 }, { id: -1 }]);
  });

  it('streams through a cursor', async () => {
    const response = await project.service
      .get('/rest/v1/notes?id=gt.0')
      .set('Accept', 'application/x-ndjson')
      .buffer()
      .expect(200);
    expect(response.headers['transfer-encoding']).toBe('chunked');
    expect(response.text.trim().split('\n')).toHaveLength(900);
  });

  it("runs SQL on the project's generated login", async () => {
    const { text } = await project.service
      .post('/rest/v1/sql')
      .send({ query: 'select session_user::text, $1::int', params: [1] })
      .expect(200);
    expect(text).toContain(`rg_${project.id}_login`);
  });

  it('serves a migration, and hears of DDL run by hand', async () => {
    await project.migrate('create table migrated (id int)');
    await project.service.get('/rest/v1/migrated').expect(200);
    await database.query(`create table ${project.schema}.by_hand (id int)`);
    await eventually(() => project.service.get('/rest/v1/by_hand').expect(200));
    await app.http.get('/health/ready').expect(200);
  });
});
