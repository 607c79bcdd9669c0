import { type Change, PROJECT_CHANNELS } from '@platform/database/change-feed';
import { Connections } from '@platform/database/connections';
import { PostgresChangeFeed } from '@platform/database/postgres-change-feed';
import { createLog } from '@platform/observability/log';
import { createDatabase, eventually, startProxy, type TcpProxy, type TestDatabase } from '../support';

let database: TestDatabase;
let proxy: TcpProxy;
let feed: PostgresChangeFeed;
let heard: Change[];

async function startFeed(timeoutMs?: number) {
  const log = createLog('silent');
  feed = new PostgresChangeFeed(new Connections(proxy.url, {}, log), { channels: PROJECT_CHANNELS, timeoutMs }, log);
  heard = [];
  feed.changes.subscribe((change) => heard.push(change));
  await feed.onModuleInit();
}

const notify = (channel: string, payload: string) => database.query('select pg_notify($1, $2)', [channel, payload]);

async function expectRecovery() {
  await eventually(() => !feed.connected);
  proxy.restore();
  await eventually(() => feed.listening);
  await notify('pgrst', 'reload config');
  await eventually(() => expect(heard.slice(-2)).toEqual([{ kind: 'reset' }, { kind: 'config' }]));
}

beforeAll(async () => {
  database = await createDatabase();
  proxy = await startProxy(database.url);
});
afterEach(() => feed.onApplicationShutdown());
afterAll(async () => {
  await proxy.close();
  await database.drop();
});

describe('the change feed', () => {
  it('hears both channels in order, and ignores what it cannot read', async () => {
    await startFeed();
    await notify('rowgate', '{"kind":"schema","projectId":"acme"}');
    for (const payload of ['', '{', 'null', '{"kind":"project"}', '{"kind":"other"}']) await notify('rowgate', payload);
    await notify('rowgate', '{"kind":"project","projectId":"acme"}');
    for (const payload of ['', 'reload everything', 'reload schema', 'reload config']) await notify('pgrst', payload);
    await eventually(() =>
      expect(heard).toEqual([
        { kind: 'schema', projectId: 'acme' },
        { kind: 'project', projectId: 'acme' },
        { kind: 'schema' },
        { kind: 'schema' },
        { kind: 'config' },
      ]),
    );
  });

  it('reconnects after a break, and says that changes may have been missed', async () => {
    await startFeed();
    expect(feed.connected).toBe(true);
    proxy.cut();
    await expectRecovery();
  });

  it('notices a connection that went silent', async () => {
    await startFeed(500);
    await eventually(() => feed.listening);
    proxy.freeze();
    await expectRecovery();
  });

  it('starts while PostgreSQL is down', async () => {
    proxy.cut();
    await startFeed();
    await expectRecovery();
  });
});
