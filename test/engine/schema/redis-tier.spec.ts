import type { Redis } from 'ioredis';
import { RedisConnection } from '@platform/redis/redis-connection';
import {
  describeWithRedis,
  eventually,
  startApp,
  startRedis,
  type TestApp,
  type TestProject,
  type TestRedis,
} from '../../support';
import { watchIntrospections } from './introspections';
import { notificationsHeard } from './notifications';

describeWithRedis('the Redis tier of the schema cache', () => {
  const introspections = watchIntrospections();
  let redis: TestRedis;
  let first: TestApp;
  let second: TestApp;
  let client: Redis;

  const clientOf = (server: TestApp) => server.app.get(RedisConnection).client!;
  const keyOf = (project: TestProject) => `compiled_schema:${project.id}`;
  const stored = (project: TestProject) =>
    eventually(async () => (await client.get(keyOf(project))) ?? false) as Promise<string>;
  const read = (server: TestApp, project: TestProject, path = 'notes') =>
    server.http.get(`/rest/v1/${path}`).set('apikey', project.keys.service).expect(200);

  /** A late notification would cost a second introspection, and upset the counts. */
  const heard = () => notificationsHeard(first, second);

  async function createProject() {
    const sql = "create table notes (id int); comment on table notes is '2025-01-02T03:04:05.678Z'";
    const project = await first.createProject({ sql });
    await heard();
    return project;
  }

  /** A project whose schema is in Redis, and unknown to the second instance. */
  async function sharedProject() {
    const project = await createProject();
    await read(first, project);
    await stored(project);
    return project;
  }

  beforeAll(async () => {
    redis = await startRedis();
    first = await startApp({ env: { REDIS_URL: redis.url } });
    second = await startApp({ env: { REDIS_URL: redis.url }, database: first.database });
    client = clientOf(first);
  });

  beforeEach(() => eventually(() => Promise.all([client.ping(), clientOf(second).ping()])));

  afterAll(async () => {
    await second.close();
    await first.close();
    await redis.stop();
  });

  test("one instance's introspection serves another, for an hour", async () => {
    const project = await sharedProject();
    expect(await client.ttl(keyOf(project))).toBeGreaterThan(3500);
    expect(await client.ttl(keyOf(project))).toBeLessThanOrEqual(3600);
    expect(await introspections.during(() => read(second, project))).toBe(0);
  });

  test('an entry from before a migration is not used', async () => {
    const project = await sharedProject();
    await project.migrate('alter table notes add column body text');
    await read(second, project, 'notes?select=body');
  });

  test.each<[string, (entry: string) => string]>([
    ['not JSON', () => '\u0000{{'],
    ['another kind of value', () => '42'],
    ['cut short', (entry) => entry.slice(0, 200)],
    ['of another format', (entry) => entry.replace(/(format\\":)\d+/, '$1999')],
    ['altered', (entry) => entry.replaceAll('notes', 'nodes')],
    ['missing a part', (entry) => entry.replace('relations', 'relatives')],
  ])('an entry that is %s is a miss, and is replaced', async (_, damage) => {
    const project = await sharedProject();
    const entry = await stored(project);
    await client.set(keyOf(project), damage(entry));
    expect(await introspections.during(() => read(second, project))).toBe(1);
    await eventually(async () => expect(await stored(project)).toBe(entry));
  });

  test('a slow introspection overwrites neither tier', async () => {
    const project = await createProject();
    const held = introspections.holdNext();
    const slow = read(first, project).then((response) => response);
    const release = await held;

    await project.migrate('alter table notes add column body text');
    await heard();
    await read(first, project, 'notes?select=body');
    const newer = await stored(project);
    release();
    await slow;

    expect(await introspections.during(() => read(first, project, 'notes?select=body'))).toBe(0);
    expect(await stored(project)).toBe(newer);
  });

  test('a frozen Redis fails no request, and is soon not waited for', async () => {
    const project = await createProject();
    redis.freeze();
    try {
      await read(first, project);
      await eventually(() => expect(client.ping()).rejects.toThrow(/isn't writeable/));
      await project.migrate('create table added ()');
      await read(first, project, 'added');
    } finally {
      redis.thaw();
    }
  });

  test('a dead Redis fails no request and no start, and is used again when it returns', async () => {
    const project = await createProject();
    await redis.stop();
    const late = await startApp({ env: { REDIS_URL: redis.url }, database: first.database });
    try {
      await read(first, project);
      await read(late, project);
      await redis.start();
      await eventually(() => Promise.all([client.ping(), clientOf(late).ping()]));
      await read(late, await createProject());
      await eventually(async () => expect(await client.keys('compiled_schema:*')).toHaveLength(1));
    } finally {
      await late.close();
    }
  });
});
