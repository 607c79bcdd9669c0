import {
  createDatabase,
  startApp,
  startProxy,
  type TcpProxy,
  type TestApp,
  type TestDatabase,
  type TestProject,
} from '../../support';
import { ADA, SHOP } from './shop';

let database: TestDatabase;
let proxy: TcpProxy;
let server: TestApp;
let user: ReturnType<TestProject['user']>;

beforeAll(async () => {
  database = await createDatabase();
  proxy = await startProxy(database.url);
  server = await startApp({ database, env: { DATABASE_URL: proxy.url, POOL_SIZE: '1' } });
  user = (await server.createProject({ sql: SHOP })).user({ sub: ADA });
});
afterAll(async () => {
  await server.close();
  await proxy.close();
  await database.drop();
});

async function warmTrips(request: () => PromiseLike<unknown>) {
  // Twice, since the notification of the migration may arrive after the first request.
  await request();
  await request();
  return proxy.count(request);
}

describe('round trips to PostgreSQL', () => {
  it.each([
    ['a read', () => user.get('/rest/v1/orders?id=eq.1').expect(200)],
    [
      'a read with embeds and a count',
      () =>
        user.get('/rest/v1/orders?select=*,customer(*),products(*)&limit=1').set('Prefer', 'count=exact').expect(206),
    ],
    ['a planned count', () => user.get('/rest/v1/orders').set('Prefer', 'count=planned')],
    [
      'a single object',
      () => user.get('/rest/v1/orders?id=eq.1').accept('application/vnd.pgrst.object+json').expect(200),
    ],
    ['an insert', () => user.post('/rest/v1/orders').send({ customer_id: 1 }).expect(201)],
    ['an update', () => user.patch('/rest/v1/orders?id=eq.1').send({ status: 'open' }).expect(200)],
    ['a delete', () => user.delete('/rest/v1/orders?id=gte.100').expect(200)],
  ])('%s costs one', async (_, request) => {
    expect(await warmTrips(request)).toBe(1);
  });

  it('a new shape costs one too', async () => {
    await user.get('/rest/v1/orders');
    expect(await proxy.count(() => user.get('/rest/v1/products?select=price,name&order=price.desc').expect(200))).toBe(
      1,
    );
  });

  it('a write that a check may undo costs two', async () => {
    const request = () =>
      user.patch('/rest/v1/orders?id=eq.1').set('Prefer', 'handling=strict,max-affected=1').send({ status: 'open' });
    expect(await warmTrips(request)).toBe(2);
  });
});
