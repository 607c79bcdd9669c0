import { Readiness } from '@platform/monitoring/readiness';
import {
  createDatabase,
  eventually,
  startApp,
  startProxy,
  type TcpProxy,
  type TestApp,
  type TestDatabase,
} from '../support';

let database: TestDatabase;
let proxy: TcpProxy;
let server: TestApp;

beforeAll(async () => {
  database = await createDatabase();
  proxy = await startProxy(database.url);
  proxy.cut();
  server = await startApp({ database, env: { DATABASE_URL: proxy.url } });
});
afterAll(async () => {
  await server.close();
  await proxy.close();
  await database.drop();
});

async function expectOutageAndReturn() {
  const { body } = await server.http.get('/health/ready').expect(503);
  expect(body).toMatchObject({ code: 'RG010', details: { database: { status: 'down' } } });
  await server.http.get('/health/live').expect(200);
  proxy.restore();
  const ready = await eventually(() => server.http.get('/health/ready').expect(200));
  expect(ready.body).toMatchObject({ status: 'ok', details: { database: { status: 'up' } } });
}

describe('the health probes', () => {
  it('are live but not ready while PostgreSQL is down at start', async () => {
    await expectOutageAndReturn();
  });

  it.each(['cut', 'freeze'] as const)('follow PostgreSQL through a %s', async (fault) => {
    proxy[fault]();
    await expectOutageAndReturn();
  });

  it("take another module's check, and keep its error private", async () => {
    server.app.get(Readiness).add('extra', () => Promise.reject(new Error('internal detail')));
    const response = await server.http.get('/health/ready').expect(503);
    expect(response.body.details.extra).toEqual({ status: 'down' });
    expect(response.text).not.toContain('internal detail');
  });
});

it('keeps an idle connection for longer than a load balancer does, whether or not it has been used', async () => {
  await server.http.get('/health/live').set('Connection', 'keep-alive').expect('Keep-Alive', 'timeout=75');
  expect(server.app.getHttpServer().headersTimeout).toBe(75_000);
});
