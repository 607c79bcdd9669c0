import { createFixture } from '../../hosts/single-database/fixtures';
import { createDatabase, eventually, startApp, startPostgres, startProxy } from '../../support';
import type { TestApp, TestDatabase, TestProject } from '../../support';

const SQL = `
  create table parents (id int primary key);
  insert into parents values (1);
  create table children (id serial primary key, parent_id int references parents deferrable initially deferred);
  create table stubborn (id int);
  create function outstay() returns trigger language plpgsql as $$ begin
    for i in 1..40 loop
      begin raise notice 'still here'; perform pg_sleep(1); exception when query_canceled then null; end;
    end loop;
    return null;
  end $$;
  create constraint trigger outstay after insert on stubborn deferrable initially deferred
    for each row execute function outstay();
  create function adopt() returns void language sql as 'insert into children (parent_id) values (1)';`;

const CHILD = { parent_id: 1 };
const TIMEOUT = { status: 500, body: { code: '57014' } };
const INSERT = { type: 'insert', from: 'children', values: CHILD };

const count = async (database: TestDatabase, from: string) =>
  Number((await database.query(`select count(*) from ${from}`)).rows[0].count);
const waiting = (database: TestDatabase) =>
  count(
    database,
    `pg_stat_activity where datname = current_database() and (wait_event_type = 'Lock' or wait_event in ('PgSleep', 'SyncRep'))`,
  );

async function whileLocked(database: TestDatabase, schema: string, action: () => Promise<void>) {
  const client = await database.pool.connect();
  await client.query(`begin; select from "${schema}".parents for update`);
  try {
    await action();
    await eventually(async () => (await waiting(database)) === 0, 3000);
  } finally {
    await client.query('rollback');
    client.release();
  }
  expect(await count(database, `"${schema}".children`)).toBe(0);
}

/** Each waits for seconds, and they share no database. */
describe('a wait at the commit', () => {
  async function withProject(
    action: (server: TestApp, project: TestProject) => Promise<void>,
    database?: TestDatabase,
  ) {
    const server = await startApp({ database });
    try {
      await action(server, await server.createProject({ tier: 'free', sql: SQL }));
    } finally {
      await server.close();
    }
  }

  test.concurrent("ends at the tier's timeout on every route, and leaves no backend and no row", () =>
    withProject(({ database }, { service, schema }) =>
      whileLocked(database, schema, async () => {
        const answers = await Promise.all([
          service.post('/rest/v1/children').send(CHILD),
          service.post('/rest/v1/children').accept('application/vnd.pgrst.object+json').send(CHILD),
          service.post('/rest/v1/children').set('Idempotency-Key', 'once').send(CHILD),
          service.post('/rest/v1/rpc/adopt').send({}),
          service.post('/rest/v1/_transaction').send({ operations: Array(50).fill(INSERT) }),
          service.post('/rest/v1/stubborn').send({ id: 1 }),
          service.post('/rest/v1/sql').send({ query: 'insert into children (parent_id) values (1)' }),
        ]);
        expect(answers.map(({ status, body }) => ({ status, body }))).toMatchObject(Array(7).fill(TIMEOUT));
        expect(answers[0].body.hint).toContain('tier allows a statement 5 s');
        expect(await count(database, `"${schema}".stubborn`)).toBe(0);
        await service.get('/rest/v1/children').expect(200, []);
      }),
    ),
  );

  test.concurrent('for a synchronous standby ends too, and says that the write stands', async () => {
    const postgres = await startPostgres({ synchronous_standby_names: 'absent' });
    const database = await createDatabase(postgres.url);
    try {
      await withProject(async (_, { service, schema }) => {
        await database.query(`
          create function public.wait_for_standby() returns trigger language plpgsql
            as $$ begin set local synchronous_commit = on; return null; end $$;
          create trigger wait after insert on "${schema}".children execute function public.wait_for_standby()`);
        const answers = await Promise.all([
          service.post('/rest/v1/children').send(CHILD),
          service.post('/rest/v1/sql').send({ query: 'insert into children (parent_id) values (1)' }),
        ]);
        const committed = { status: 500, body: { code: '57014', message: expect.stringContaining('was committed') } };
        expect(answers.map(({ status, body }) => ({ status, body }))).toMatchObject([committed, committed]);
        expect([await waiting(database), await count(database, `"${schema}".children`)]).toEqual([0, 2]);
      }, database);
    } finally {
      await database.drop();
      await postgres.remove();
    }
  });

  test.concurrent("ends at the role's timeout in a single database", async () => {
    const fixture = await createFixture();
    try {
      await fixture.database.query(`
        alter default privileges grant all on tables to public; alter default privileges grant all on sequences to public;
        set search_path = api; ${SQL}; reset search_path;
        alter role ${fixture.roles.anon} set statement_timeout = '300ms'`);
      const { http } = await fixture.start();
      await whileLocked(fixture.database, 'api', async () => {
        expect(await http.post('/children').send(CHILD)).toMatchObject(TIMEOUT);
        expect(await http.post('/rpc/adopt').send({})).toMatchObject(TIMEOUT);
        expect(await http.post('/rest/v1/_transaction').send({ operations: [INSERT, INSERT] })).toMatchObject(TIMEOUT);
      });
    } finally {
      await fixture.close();
    }
  });

  test.concurrent.each(['the connection breaks', 'the server stops'])('is cancelled when %s', async (event) => {
    const database = await createDatabase();
    const proxy = await startProxy(database.url);
    const server = await startApp({ database, env: { DATABASE_URL: proxy.url } });
    let closing: Promise<void> | undefined;
    try {
      const { service, schema } = await server.createProject({ tier: 'enterprise', sql: SQL });
      await whileLocked(database, schema, async () => {
        const writes = Promise.allSettled([
          service.post('/rest/v1/children').send(CHILD),
          service.post('/rest/v1/stubborn').send({ id: 1 }),
          service.post('/rest/v1/sql').send({ query: 'insert into children (parent_id) values (1)' }),
        ]);
        await eventually(async () => (await waiting(database)) === 3);
        if (event === 'the server stops') {
          server.app.getHttpServer().closeAllConnections();
          await (closing = server.close());
        } else {
          proxy.cut();
          proxy.restore();
        }
        await writes;
      });
    } finally {
      await (closing ?? server.close());
      await proxy.close();
      await database.drop();
    }
  });
});
