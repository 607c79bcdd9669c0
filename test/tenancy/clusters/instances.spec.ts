import { describeWithRedis, eventually, startApp, startRedis, type TestApp, type TestRedis } from '../../support';
import { PROJECTS } from '../helpers';

describeWithRedis('two instances', () => {
  let redis: TestRedis;
  let one: TestApp, two: TestApp;

  const read = (app: TestApp, key: string, path = 'notes') => app.http.get(`/rest/v1/${path}`).set('apikey', key);
  const createProject = (settings = {}) => one.createProject({ settings, sql: 'create table notes (id int)' });

  beforeAll(async () => {
    redis = await startRedis();
    const env = { REDIS_URL: redis.url };
    one = await startApp({ env });
    two = await startApp({ env, database: one.database });
  });

  afterAll(async () => {
    await two.close();
    await one.close();
    await redis.stop();
  });

  it('agree on schemas', async () => {
    const { keys, migrate } = await createProject();
    await read(two, keys.service, 'notes?select=body').expect(400);
    await migrate('alter table notes add body text');
    await eventually(() => read(two, keys.service, 'notes?select=body').expect(200));
  });

  it('agree on keys', async () => {
    const keys = `${PROJECTS}/${(await createProject()).id}/keys`;
    const { id, key } = (await one.admin.post(keys).send({ role: 'service' }).expect(201)).body;
    await read(two, key).expect(200);
    await one.admin.delete(`${keys}/${id}`).expect(204);
    await eventually(() => read(two, key).expect(401));
  });

  it('count requests together', async () => {
    const { keys } = await createProject({ rateLimit: { limit: 4, windowSeconds: 3600 } });
    const statuses = [];
    for (const app of [one, two, one, two, one, two]) statuses.push((await read(app, keys.service)).status);
    expect(statuses).toEqual([200, 200, 200, 200, 429, 429]);
  });

  it("drop a cached answer at the other's write", async () => {
    const { keys, service } = await createProject({ cache: { notes: 60 } });
    await eventually(() => read(two, keys.service).expect('X-Cache', 'HIT').expect(200, []));
    await service.post('/rest/v1/notes').send({ id: 1 }).expect(201);
    await read(two, keys.service).expect(200, [{ id: 1 }]);
  });
});
