import { Connections } from '@platform/database/connections';
import { createLog } from '@platform/observability/log';
import { createDatabase, eventually, startProxy, type TcpProxy, type TestDatabase } from '../support';

let database: TestDatabase;
let proxy: TcpProxy;
let connections: Connections;

beforeAll(async () => {
  database = await createDatabase();
  proxy = await startProxy(database.url);
});
beforeEach(() => {
  proxy.restore();
  connections = new Connections(proxy.url, { max: 1 }, createLog('silent'));
});
afterEach(() => connections.onApplicationShutdown());
afterAll(async () => {
  await proxy.close();
  await database.drop();
});

describe('connections', () => {
  it('open a pool for another login on the same database', async () => {
    const user = `${database.name}_guest`;
    await database.query(`create role ${user} login password 'p@ss/word'`);
    const pool = connections.createPool({ user, password: 'p@ss/word' });
    const { rows } = await pool.query('select session_user::text as login, current_database()::text as name');
    expect(rows).toEqual([{ login: user, name: database.name }]);
    await pool.end();
    await database.query(`drop role ${user}`);
  });

  it('replace an idle connection that broke', async () => {
    await connections.control.query('select');
    proxy.cut();
    await eventually(() => connections.control.totalCount === 0);
    proxy.restore();
    expect((await connections.control.query('select 1 as one')).rows).toEqual([{ one: 1 }]);
  });

  it('survive the death of a connection that is checked out', async () => {
    const client = await connections.control.connect();
    const { rows } = await client.query('select pg_backend_pid() as pid');
    const ended = new Promise((resolve) => client.once('end', resolve));
    await database.query('select pg_terminate_backend($1)', [rows[0].pid]);
    await ended;
    await expect(client.query('select')).rejects.toThrow(/not queryable/);
    client.release();
    expect((await connections.control.query('select 1 as one')).rows).toEqual([{ one: 1 }]);
  });

  it('close at shutdown even when the server is frozen mid-query', async () => {
    const client = await connections.control.connect();
    proxy.freeze();
    const outcome = client.query('select').catch((error: unknown) => error);
    await connections.onApplicationShutdown();
    expect(await outcome).toMatchObject({ message: expect.stringContaining('terminated') });
  });

  it('are counted by the proxy, one round trip a query', async () => {
    const twoQueries = async () => {
      await connections.control.query('select');
      await connections.control.query('select $1::int', [1]);
    };
    await twoQueries();
    expect(await proxy.count(twoQueries)).toBe(2);
  });
});
