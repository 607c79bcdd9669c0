import { Redis } from 'ioredis';
import { Log } from '@platform/observability/log';
import {
  connectTo,
  describeWithRedis,
  eventually,
  postgisVersion,
  queryOnce,
  startApp,
  startPostgis,
  startProxy,
  startRedis,
} from '../../support';
import type { TcpProxy, TestApp, TestDatabase, TestProject, TestRedis } from '../../support';
import { startReplica } from './servers';

const SQL = `
  create table notes (id int primary key);
  create unlogged table scratch (id int);
  create function on_replica() returns boolean language sql stable return pg_is_in_recovery();
  create view state as select pg_is_in_recovery() as replica, (select count(*) from notes) as notes`;

(postgisVersion ? describeWithRedis : describe.skip)('replicas', () => {
  let primary: Awaited<ReturnType<typeof startPostgis>>;
  let replica: Awaited<ReturnType<typeof startReplica>>;
  let database: TestDatabase;
  let link: TcpProxy;
  let redis: TestRedis;
  let redisLink: TcpProxy;
  let writer: TestApp, reader: TestApp, loner: TestApp;
  let project: TestProject;

  const read = (app: TestApp, path = 'state') => app.http.get(`/rest/v1/${path}`).set('apikey', project.keys.service);
  const state = async (app: TestApp) => (await read(app).expect(200)).body[0];
  const untilOnReplica = (app: TestApp) =>
    eventually(async () => expect(await state(app)).toMatchObject({ replica: true }));
  const insert = () => project.service.post('/rest/v1/notes').send({ id: 1 }).expect(201);
  const pause = async () => {
    await queryOnce(replica.url, 'select pg_wal_replay_pause()');
    const paused = `select where pg_get_wal_replay_pause_state() = 'paused'`;
    await eventually(async () => (await queryOnce(replica.url, paused)).rowCount === 1);
  };
  const resume = () => queryOnce(replica.url, 'select pg_wal_replay_resume()');

  beforeAll(async () => {
    primary = await startPostgis();
    replica = await startReplica(primary.url);
    database = connectTo('postgres', primary.url, () => Promise.resolve());
    [link, redis] = await Promise.all([startProxy(replica.url), startRedis()]);
    redisLink = await startProxy(redis.url);
    const env = { DATABASE_REPLICA_URLS: link.url, REPLICA_MAX_LAG_MS: '2000' };
    writer = await startApp({ database, env: { ...env, REDIS_URL: redisLink.url } });
    reader = await startApp({ database, env: { ...env, REDIS_URL: redis.url } });
    loner = await startApp({ database, env: { ...env, REPLICA_MAX_LAG_MS: '60000' } });
  });

  beforeEach(async () => {
    link.restore();
    await resume();
    project = await writer.createProject({ sql: SQL });
    await Promise.all([writer, reader, loner].map(untilOnReplica));
  });

  afterAll(async () => {
    await Promise.all([writer, reader, loner].map((app) => app.close()));
    await Promise.all([link.close(), redisLink.close(), redis.stop(), database.drop()]);
    replica.remove();
    primary.remove();
  });

  it.each([
    ['an insert', insert],
    ['SQL', () => project.service.post('/rest/v1/sql').send({ query: 'insert into notes values (1)' }).expect(200)],
    ['a migration', () => project.migrate('insert into notes values (1)')],
  ])('reads from the primary on every instance until the replica has %s', async (_, write) => {
    await pause();
    await write();
    for (const app of [reader, writer, reader]) expect(await state(app)).toEqual({ replica: false, notes: 1 });
    await resume();
    await untilOnReplica(reader);
    expect(await state(reader)).toMatchObject({ notes: 1 });
  });

  it('lets a client carry its write to an instance that has no Redis', async () => {
    await pause();
    const mark = (await insert()).headers['rowgate-write-mark']!;
    expect(await state(loner)).toEqual({ replica: true, notes: 0 });
    for (const carried of [mark, 'nonsense']) {
      await read(loner)
        .set('Rowgate-Write-Mark', carried)
        .expect(200, [{ replica: false, notes: 1 }]);
    }
    await resume();
    await eventually(() =>
      read(loner)
        .set('Rowgate-Write-Mark', mark)
        .expect(200, [{ replica: true, notes: 1 }]),
    );
  });

  it('takes one round trip for a warm read', async () => {
    // A probe adds a trip at most ten times a second, so some read has none beside it.
    await eventually(async () =>
      expect(await link.count(() => read(reader).expect(200, [{ replica: true, notes: 0 }]))).toBe(1),
    );
  });

  it('falls back on the primary for what a replica cannot read, and when it is gone', async () => {
    await read(reader, 'scratch').expect(200, []);
    link.cut();
    expect(await state(reader)).toEqual({ replica: false, notes: 0 });
    await reader.http.get('/health/ready').expect(200);
    link.restore();
    await untilOnReplica(reader);
  });

  it('falls back on the primary while a replica is frozen', async () => {
    link.freeze();
    for (let reads = 0; reads < 2; reads++) expect(await state(reader)).toEqual({ replica: false, notes: 0 });
    link.restore();
    await untilOnReplica(reader);
  });

  it('fills the response cache from the primary', async () => {
    await writer.admin
      .patch(`/admin/v1/projects/${project.id}`)
      .send({ settings: { cache: { state: 60 } } })
      .expect(200);
    await eventually(() => read(writer, 'rpc/on_replica').expect(200, 'true'));
    await read(writer)
      .expect('X-Cache', 'MISS')
      .expect(200, [{ replica: false, notes: 0 }]);
  });

  it("prefers a project's own replicas", async () => {
    link.cut();
    await writer.admin
      .patch(`/admin/v1/projects/${project.id}`)
      .send({ replicaUrls: [primary.url, replica.url] })
      .expect(200);
    await untilOnReplica(writer);
  });

  it('reads a write whose mark Redis lost', async () => {
    await pause();
    await insert();
    const client = new Redis(redis.url);
    await client.flushall();
    client.disconnect();
    for (const app of [reader, reader]) expect(await state(app)).toEqual({ replica: false, notes: 1 });
  });

  it('after a promotion, reads only from a standby that follows the new primary', async () => {
    const promoted = await startReplica(primary.url);
    const follower = await startReplica(promoted.url);
    const positionOf = async (url: string, kind: string) =>
      BigInt((await queryOnce(url, `select pg_${kind}_lsn() - '0/0' as at`)).rows[0].at);
    let app: TestApp | undefined;
    try {
      await queryOnce(promoted.url, 'select pg_promote()');
      app = await startApp({ database, env: { DATABASE_URL: promoted.url, DATABASE_REPLICA_URLS: replica.url } });
      const warn = jest.spyOn(app.app.get(Log), 'warn');
      await app.http.post('/rest/v1/notes').set('apikey', project.keys.service).send({ id: 1 }).expect(201);
      // The old primary carries its standby past every position of the new one.
      await database.query('create table ahead (); select pg_switch_wal(); drop table ahead; select pg_switch_wal()');
      await eventually(
        async () =>
          (await positionOf(replica.url, 'last_wal_replay')) > (await positionOf(promoted.url, 'current_wal_insert')),
      );

      const rows: unknown[] = [];
      await eventually(async () => {
        rows.push(await state(app!));
        expect(warn.mock.calls).toMatchObject([
          [{ err: { message: 'It is on timeline 1, and the primary on 2' } }, expect.anything()],
        ]);
      });
      rows.push(await state(app));
      expect(rows).toEqual(rows.map(() => ({ replica: false, notes: 1 })));

      await app.admin
        .patch(`/admin/v1/projects/${project.id}`)
        .send({ replicaUrls: [replica.url, follower.url] })
        .expect(200);
      await eventually(async () => {
        await queryOnce(follower.url, 'checkpoint');
        expect(await state(app!)).toEqual({ replica: true, notes: 1 });
      });
    } finally {
      await app?.close();
      follower.remove();
      promoted.remove();
    }
  });

  it('reads a write whose instance could not reach Redis', async () => {
    await pause();
    redisLink.cut();
    await insert();
    for (const app of [reader, writer]) expect(await state(app)).toEqual({ replica: false, notes: 1 });
  });
});
