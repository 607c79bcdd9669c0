import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { createServer } from 'node:tls';
import { Redis } from 'ioredis';
import { parseRedisUrl } from '@platform/config/redis-url';
import { freePort } from '@platform/embedded/free-port';
import { Log } from '@platform/observability/log';
import { createRedisClient } from '@platform/redis/redis-client';
import {
  createDatabase,
  describeWithRedis,
  eventually,
  startApp,
  startProxy,
  startRedis,
  type TestApp,
  type TestDatabase,
  type TestRedis,
} from '../support';

it('reads a URL with sentinels', () => {
  expect(parseRedisUrl('rediss+sentinel://me:p%40:w@a,[::1]:7/main/2?sentinelPassword=s+t')).toEqual({
    tls: true,
    sentinels: [
      { host: 'a', port: 26_379 },
      { host: '::1', port: 7 },
    ],
    name: 'main',
    db: 2,
    username: 'me',
    password: 'p@:w',
    sentinelPassword: 's+t',
  });
});

it('sends the server name with rediss://', async () => {
  const names: string[] = [];
  const server = createServer({
    SNICallback: (name, done) => {
      names.push(name);
      done(new Error('Heard enough'));
    },
  });
  await once(server.listen(0, 'localhost'), 'listening');
  const client = createRedisClient(`rediss://localhost:${(server.address() as AddressInfo).port}`);
  await client
    .on('error', () => undefined)
    .connect()
    .catch(() => undefined);
  client.disconnect();
  server.close();
  expect(names).toEqual(['localhost']);
});

describeWithRedis('Redis', () => {
  let database: TestDatabase;
  const cleanUps: (() => Promise<unknown>)[] = [];

  beforeAll(async () => (database = await createDatabase()));
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });
  afterAll(() => database.drop());

  async function redisWith(...settings: Parameters<typeof startRedis>) {
    const redis = await startRedis(...settings);
    cleanUps.push(redis.stop);
    return redis;
  }

  async function instance(url: string) {
    const server = await startApp({ database, env: { REDIS_URL: url } });
    cleanUps.push(server.close);
    return server;
  }

  async function send(redis: Pick<TestRedis, 'url'>, command: string, ...args: (string | number)[]) {
    const client = new Redis(redis.url, { enableReadyCheck: false });
    return client.call(command, ...args).finally(() => client.disconnect());
  }

  /** Gives a read on any instance, which answers with what is left of one rate limit. */
  async function limitedRead(server: TestApp) {
    const settings = { rateLimit: { limit: 100_000, windowSeconds: 3600 } };
    const { keys } = await server.createProject({ sql: 'create table notes (id int)', settings });
    return async ({ http }: TestApp) =>
      Number((await http.get('/rest/v1/notes').set('apikey', keys.service).expect(200)).headers['ratelimit-remaining']);
  }

  async function twoInstances(url: string) {
    const [one, other] = [await instance(url), await instance(url)];
    const read = await limitedRead(one);
    const warn = jest.spyOn(one.app.get(Log), 'warn');
    return {
      read: () => read(one),
      warnings: () => warn.mock.calls.map(([facts]) => String((facts as { err?: unknown }).err)),
      untilShared: () =>
        eventually(async () => {
          const left = [await read(one), await read(other), await read(one)];
          expect(left).toEqual([left[0], left[0]! - 1, left[0]! - 2]);
        }),
    };
  }

  it('follows the sentinels through a failover that they order, and one after a crash', async () => {
    const login = ['requirepass secret', 'masterauth secret', 'repl-diskless-sync-delay 0'];
    const first = await redisWith(login);
    const replica = () => redisWith([...login, `replicaof 127.0.0.1 ${first.port}`]);
    const servers = [first, await replica(), await replica()];
    const loggedIn = ({ port }: TestRedis) => ({ url: `redis://:secret@127.0.0.1:${port}` });
    const untilFollowed = (master: TestRedis, replicas: number) =>
      eventually(async () =>
        expect(
          String(await send(loggedIn(master), 'info', 'replication')).match(/online/g)?.length,
        ).toBeGreaterThanOrEqual(replicas),
      );
    await untilFollowed(first, 2);
    const sentinel = await redisWith(
      [
        'requirepass watch',
        `sentinel monitor main 127.0.0.1 ${first.port} 1`,
        'sentinel auth-pass main secret',
        'sentinel down-after-milliseconds main 1000',
        'sentinel failover-timeout main 2000',
      ],
      '--sentinel',
    );
    const ask = (...args: string[]) => send({ url: `redis://:watch@127.0.0.1:${sentinel.port}` }, 'sentinel', ...args);
    const masterAfter = (old: TestRedis) =>
      eventually(async () => {
        const [, port] = (await ask('get-master-addr-by-name', 'main')) as string[];
        expect(Number(port)).not.toBe(old.port);
        return servers.find((server) => server.port === Number(port))!;
      }, 30_000);
    const dead = await redisWith();
    await dead.stop();
    const { read, untilShared } = await twoInstances(
      `redis+sentinel://:secret@127.0.0.1:${dead.port},127.0.0.1:${sentinel.port}/main?sentinelPassword=watch`,
    );
    const untilCountedOn = (master: TestRedis) =>
      eventually(async () => {
        const left = await read();
        const [key = ''] = (await send(loggedIn(master), 'keys', 'rowgate:rate:*"key *')) as string[];
        expect(Number(await send(loggedIn(master), 'get', key))).toBe(100_000 - left);
      });
    await untilShared();

    await eventually(() => ask('failover', 'main'));
    const second = await masterAfter(first);
    await untilCountedOn(second);
    await untilShared();

    await untilFollowed(second, 1);
    await second.stop();
    await untilCountedOn(await masterAfter(second));
    await untilShared();
  });

  it('starts while no sentinel answers', async () => {
    const dead = await redisWith();
    await dead.stop();
    const server = await instance(`redis+sentinel://127.0.0.1:${dead.port}/main`);
    expect(await (await limitedRead(server))(server)).toBe(99_999);
  });

  it('follows an address that has moved to the new master, and says what the old one answered', async () => {
    const [old, promoted] = [await redisWith(), await redisWith()];
    const address = await startProxy(old.url);
    cleanUps.push(() => address.close());
    const { untilShared, warnings } = await twoInstances(address.url);
    await untilShared();

    await send(old, 'replicaof', '127.0.0.1', promoted.port);
    address.target = new URL(promoted.url);
    await untilShared();
    expect(warnings()).toEqual([expect.stringContaining('READONLY')]);
  });

  it('logs any other refusal once, and shares again when it ends', async () => {
    const redis = await redisWith();
    const { read, untilShared, warnings } = await twoInstances(redis.url);
    await send(redis, 'script', 'flush');
    await untilShared();
    expect(warnings()).toEqual([]);

    await send(redis, 'config', 'set', 'maxmemory', 1);
    expect((await read()) - (await read())).toBe(1);
    expect(warnings()).toEqual([expect.stringContaining('OOM')]);
    await send(redis, 'config', 'set', 'maxmemory', 0);
    await untilShared();
  });

  it('refuses to start with a node of a cluster', async () => {
    const node = await redisWith(['cluster-enabled yes', `cluster-port ${await freePort()}`]);
    await expect(instance(node.url)).rejects.toThrow(/^REDIS_URL leads to a Redis Cluster/);
  });

  it('refuses to start with a sentinel that is named as a server', async () => {
    const sentinel = await redisWith([], '--sentinel');
    await expect(instance(sentinel.url)).rejects.toThrow(/^REDIS_URL leads to a sentinel; write it as/);
  });
});
