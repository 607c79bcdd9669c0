import { Redis } from 'ioredis';
import { describeWithRedis, startApp, startRedis, type TestApp, type TestProject, type TestRedis } from '../../support';
import { SHOP } from './helpers';

let server: TestApp;
beforeAll(
  async () => (server = await startApp({ env: { TRUSTED_PROXIES: '127.0.0.1, 10.0.0.0/8', MAX_ADMIN_FAILURES: '2' } })),
);
afterAll(() => server.close());

const ITEM = '/rest/v1/items?id=eq.1';
const limited = (rateLimit: object | null, app = server, more = {}) =>
  app.createProject({ sql: SHOP, settings: { rateLimit, ...more } });

test('there is no limit by default', async () => {
  const { headers } = await (await limited(null)).anon.get(ITEM).expect(200);
  expect(headers).not.toHaveProperty('ratelimit-limit');
});

test('answers say what is left, and the refusal when to come back', async () => {
  const { anon, service } = await limited({ limit: 2 });
  const { headers } = await anon.get(ITEM).expect(200);
  expect(headers).toMatchObject({
    'ratelimit-limit': '2',
    'ratelimit-remaining': '1',
    'ratelimit-reset': '60',
    'ratelimit-policy': '2;w=60',
    'x-ratelimit-remaining': '1',
  });
  await anon.get('/rest/v1/schema').expect(200).expect('RateLimit-Remaining', '0');
  const { body } = await anon
    .get(ITEM)
    .expect(429)
    .expect('Retry-After', /^[1-6]\d$/);
  expect(body).toMatchObject({ code: 'RG604', message: expect.stringContaining('2 in 60 s for each key') });
  await service.get(ITEM).expect(200);
});

test('a project has one count, and each user has its own', async () => {
  const whole = await limited({ limit: 1, by: 'project' });
  await whole.anon.get(ITEM).expect(200);
  await whole.service.post('/rest/v1/sql').send({ query: 'select 1' }).expect(429);
  const { user } = await limited({ limit: 1, by: 'user' });
  await user({ sub: 'ann' }).get(ITEM).expect(200);
  await user({ sub: 'ann', other: 'token' }).get(ITEM).expect(429);
  await user({ sub: 'bob' }).get(ITEM).expect(200);
});

test('an address is the last one that no trusted proxy has', async () => {
  const { anon } = await limited({ limit: 1, by: 'address' });
  for (const [forwarded, status] of [
    ['192.0.2.1', 200],
    ['192.0.2.9, 192.0.2.1, 10.1.1.1', 429],
    ['192.0.2.1:5555', 429],
    ['192.0.2.2', 200],
    ['2001:db8::1', 200],
    ['2001:DB8:0:0:1::2', 429],
    ['2001:db8:0:1::1', 200],
    ['nonsense', 200],
    ['other nonsense', 429],
  ] as const) {
    expect([forwarded, (await anon.get(ITEM).set('X-Forwarded-For', forwarded)).status]).toEqual([forwarded, status]);
  }
});

test('overrides follow what a query does, on any route', async () => {
  const overrides = [
    { role: 'anon', limit: null },
    { table: 'orders', method: 'POST', limit: 3 },
    { table: 'orders', limit: 1 },
  ];
  const { service, anon } = await limited({ limit: 100, overrides });
  const insert = { type: 'insert', from: 'orders', values: { item_id: 1 } };
  await service.post('/rest/v1/orders').send({}).expect(201).expect('RateLimit-Remaining', '2');
  await service
    .post('/rest/v1/_transaction')
    .send({ operations: [insert, insert] })
    .expect(200)
    .expect('RateLimit-Remaining', '0');
  await service.post('/rest/v1/_query').send(insert).expect(429);
  await service.get('/rest/v1/orders?select=count()').expect(200, [{ count: 3 }]);
  await service.get(`${ITEM}&select=orders(id)`).expect(429);
  await service.get('/rest/v1/nowhere').expect(404).expect('RateLimit-Remaining', '98');
  await service.get(ITEM).expect(200).expect('RateLimit-Remaining', '97');
  await anon.get('/rest/v1/orders').expect(200);
});

test('each operation of a transaction counts, and so does a cached answer', async () => {
  const { service } = await limited({ limit: 5, overrides: [{ table: 'orders', limit: 2 }] }, server, {
    cache: { orders: 60 },
  });
  await service.get('/rest/v1/orders').expect(200);
  await service.get('/rest/v1/orders').expect(200);
  await service.get('/rest/v1/orders').expect(429);
  const plain = await limited({ limit: 5 });
  const operations = Array(3).fill({ from: 'orders' });
  await plain.service.post('/rest/v1/_transaction').send({ operations }).expect(200).expect('RateLimit-Remaining', '2');
});

test('a faulty setting is refused by its path', async () => {
  const settings = { rateLimit: { limit: 1, overrides: [{ method: 'FETCH', limit: 1 }] } };
  const { text } = await server.admin.post('/admin/v1/projects').send({ name: 'x', settings }).expect(400);
  expect(text).toContain('rateLimit.overrides[0].method');
});

test('wrong admin tokens shut out their address alone', async () => {
  const login = (from: string, token: string) =>
    server.http.get('/admin/v1/projects').set({ 'X-Forwarded-For': from, Authorization: `Bearer ${token}` });
  await login('192.0.2.1', 'one').expect(401);
  await login('192.0.2.1', server.adminToken).expect(200);
  await login('192.0.2.1', 'two').expect(401);
  expect((await login('192.0.2.1', 'three').expect(429).expect('Retry-After', /^\d+$/)).body.code).toBe('RG605');
  await login('192.0.2.1', server.adminToken).expect(429);
  await login('192.0.2.2', server.adminToken).expect(200);
});

describeWithRedis('two instances with Redis and no trusted proxy', () => {
  let redis: TestRedis;
  let instances: TestApp[];

  beforeAll(async () => {
    redis = await startRedis();
    const start = () => startApp({ database: server.database, env: { REDIS_URL: redis.url } });
    instances = [await start(), await start()];
  });
  afterAll(async () => {
    await redis.stop();
    await Promise.all(instances.map(({ close }) => close()));
  });

  const read = (instance: number, { keys }: TestProject) =>
    instances[instance]!.http.get(ITEM).set('apikey', keys.anon);

  test('share a count, whatever X-Forwarded-For says', async () => {
    const project = await limited({ limit: 2, by: 'address' });
    await read(0, project).set('X-Forwarded-For', '192.0.2.1').expect(200);
    await read(1, project).set('X-Forwarded-For', '192.0.2.2').expect(200);
    await read(0, project).set('X-Forwarded-For', '192.0.2.3').expect(429);
  });

  test('start afresh from garbage', async () => {
    const project = await limited({ limit: 9 });
    await read(0, project).expect(200);
    const client = new Redis(redis.url);
    try {
      const [key = ''] = await client.keys(`rowgate:rate:*${project.id}*`);
      for (const spoil of [
        () => client.set(key, 'junk', 'KEEPTTL'),
        () => client.set(key, '-50', 'KEEPTTL'),
        () => client.set(key, '5000'),
        () => client.multi().del(key).lpush(key, 'x').expire(key, 30).exec(),
      ]) {
        await spoil();
        await read(0, project).expect(200).expect('RateLimit-Remaining', '8');
      }
    } finally {
      client.disconnect();
    }
  });

  test('count on alone while it is frozen or dead', async () => {
    const project = await limited({ limit: 3 });
    await read(0, project).expect(200);
    redis.freeze();
    await read(0, project).expect(200).expect('RateLimit-Remaining', '1');
    await redis.stop();
    await read(0, project).expect(200);
    await read(0, project).expect(429);
  });
});
