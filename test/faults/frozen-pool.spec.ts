import { createDatabase, eventually, startApp, startProxy } from '../support';
import type { TcpProxy, TestApp, TestDatabase, TestProject } from '../support';

const OUTAGE = { status: 503, body: { code: 'PGRST000' } };

let database: TestDatabase;
let proxy: TcpProxy;
let server: TestApp;
let project: TestProject;

const read = () => project.service.get('/rest/v1/notes');

beforeAll(async () => {
  database = await createDatabase();
  proxy = await startProxy(database.url);
  server = await startApp({ database, env: { DATABASE_URL: proxy.url, POOL_SIZE: '1', POOL_TIMEOUT_MS: '4000' } });
  project = await server.createProject({ tier: 'enterprise', sql: 'create table notes as select 1 as id' });
  await read().expect(200);
});
afterAll(async () => {
  await server.close();
  await proxy.close();
  await database.drop();
});

describe('while PostgreSQL is frozen', () => {
  it('a request that waits too long for its turn is told of the outage, not of the load', async () => {
    proxy.freeze();
    expect(await Promise.all([read(), read(), read()])).toMatchObject([OUTAGE, OUTAGE, OUTAGE]);
  });

  // The server forks for each connection when it wakes, and the probe that would find it awake waits behind them all.
  it('requests do not pile connections up at its port', async () => {
    await read();
    const before = proxy.connections;
    for (let sent = 0; sent < 50; sent++) expect(await read()).toMatchObject(OUTAGE);
    expect(proxy.connections - before).toBeLessThan(10);

    proxy.restore();
    await eventually(() => read().expect(200, [{ id: 1 }]));
  });
});
