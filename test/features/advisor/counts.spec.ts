import type { Redis } from 'ioredis';
import supertest from 'supertest';
import { RedisConnection } from '@platform/redis/redis-connection';
import { LIFE_SECONDS } from '@features/advisor/counts/counter-keys';
import { MAX_COUNTERS, MAX_PROJECT_COUNTERS, MemoryCounts } from '@features/advisor/counts/memory-counts';
import { ReadCounts } from '@features/advisor/counts/read-counts';
import {
  describeWithRedis,
  eventually,
  startApp,
  startRedis,
  type TestApp,
  type TestProject,
  type TestRedis,
} from '../../support';
import { deleteProject } from '../../tenancy/helpers';
import { adviceOf, indexesOf, read } from './helpers';

const sql = 'create table notes (id int, rank int, "a:*" int)';

describeWithRedis('counts in Redis', () => {
  let redis: TestRedis;
  let app: TestApp;
  let client: Redis;

  const flush = () => app.app.get(ReadCounts).flush();
  const secondInstance = () => startApp({ env: { REDIS_URL: redis.url }, database: app.database });
  const through = (server: TestApp, project: TestProject) => ({
    service: supertest.agent(server.url).set('apikey', project.keys.service),
  });

  beforeAll(async () => {
    redis = await startRedis();
    app = await startApp({ env: { REDIS_URL: redis.url } });
    client = app.app.get(RedisConnection).client!;
  });
  afterAll(async () => {
    await app.close();
    await redis.stop();
  });

  test('arrive by themselves under the documented keys, for seven days', async () => {
    const project = await app.createProject({ sql });
    await read(project, 'notes?id=eq.1&"a:*"=neq.1&order=rank', 3);
    const keys = ['where:notes:id', 'where:notes:a%3A*', 'order:notes:rank'].map(
      (key) => `idx_advisor:${project.id}:${key}`,
    );
    await eventually(async () => expect(await client.mget(keys)).toEqual(['3', '3', '3']));
    for (const key of keys) expect(await client.ttl(key)).toBeCloseTo(7 * 24 * 3600, -2);
  });

  test('add up across instances, with those sent at shutdown and those not yet sent', async () => {
    const project = await app.createProject({ sql });
    const second = await secondInstance();
    await read(through(second, project), 'notes?"a:*"=eq.1', 6).finally(second.close);
    await read(project, 'notes?"a:*"=eq.1', 5);
    const expected = [{ columns: ['a:*'], reason: expect.stringContaining(' 11 times') }];
    expect((await adviceOf(project)).indexes).toMatchObject(expected);
    await flush();
    expect((await adviceOf(project)).indexes).toMatchObject(expected);
  });

  test('do not pass to a new project of the same id, even when they come late', async () => {
    const old = await app.createProject({ id: 'again', sql });
    const second = await secondInstance();
    try {
      await read(old, 'notes?id=eq.1');
      await flush();
      await read(old, 'notes?id=eq.1');
      await read(through(second, old), 'notes?id=eq.1');
      await deleteProject(app, 'again').expect(204);

      const fresh = await app.createProject({ id: 'again', sql });
      expect(await indexesOf(fresh)).toEqual([]);
      await read(fresh, 'notes?rank=eq.1');
      await flush();
      await second.app.get(ReadCounts).flush();
      expect(await indexesOf(fresh)).toEqual(['notes btree(rank)']);
    } finally {
      await second.close();
    }
  });

  test('wait in memory while Redis is down', async () => {
    const project = await app.createProject({ sql });
    await redis.stop();
    await read(project, 'notes?id=eq.1');
    await flush();
    expect(await indexesOf(project)).toEqual(['notes btree(id)']);

    await redis.start();
    await eventually(async () => {
      await flush();
      expect(await client.get(`idx_advisor:${project.id}:where:notes:id`)).toBe('10');
    });
  });
});

describe('counts in memory', () => {
  const owner = (id: number) => ({ id: String(id), createdAt: 1 });
  const counters = (length: number) => Array.from({ length }, (_, at) => [`key${at}`, 1] as const);
  afterEach(() => jest.restoreAllMocks());

  test('are bounded for a project and in all, and keep the newest', () => {
    const memory = new MemoryCounts();
    for (let id = 0; id < 60; id++) {
      memory.add(owner(id), counters(1));
      memory.add(owner(id), counters(MAX_PROJECT_COUNTERS + 5));
    }
    expect(memory.of(owner(59)).size).toBe(MAX_PROJECT_COUNTERS);
    expect(memory.of(owner(59)).has('key0')).toBe(false);
    expect(memory.owners().reduce((sum, one) => sum + memory.of(one).size, 0)).toBeLessThanOrEqual(MAX_COUNTERS);
  });

  test('expire as those in Redis do', () => {
    const memory = new MemoryCounts();
    memory.add(owner(1), counters(2));
    jest.spyOn(Date, 'now').mockReturnValue(Date.now() + LIFE_SECONDS * 1000);
    memory.add(owner(1), counters(1));
    expect([...memory.of(owner(1))]).toEqual([['key0', 1]]);
  });
});
