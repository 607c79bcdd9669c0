import { setTimeout as sleep } from 'node:timers/promises';
import { Metrics } from '@platform/observability/metrics';
import { eventually, startApp, type TestApp, type TestProject } from '../../support';
import { heldSessions, SHOP, startRequest, whileHeld } from './helpers';

let server: TestApp;
let busy: TestProject;
let quiet: TestProject;

beforeAll(async () => {
  const env = { POOL_SIZE: '4', SQL_POOL_SIZE: '1', PROJECT_QUEUE: '3', POOL_TIMEOUT_MS: '60000' };
  server = await startApp({ env });
  busy = await server.createProject({ sql: SHOP, tier: 'enterprise' });
  quiet = await server.createProject({ sql: SHOP });
});
afterAll(() => server.close());

const holding = (count: number) =>
  eventually(async () => expect(await heldSessions(server.database)).toHaveLength(count));
const waiting = (queue: string, count: number) =>
  eventually(async () =>
    expect(await server.app.get(Metrics).registry.metrics()).toContain(`queue_waiting{queue="${queue}"} ${count}\n`),
  );
const start = (name: string, method?: string) =>
  startRequest(`${server.url}/rest/v1/rpc/${name}`, busy.keys.service, method);

test.each([
  ['requests', 3, (project: TestProject) => project.service.get('/rest/v1/rpc/held')],
  ['streams', 1, (project: TestProject) => project.service.get('/rest/v1/rpc/held').accept('application/x-ndjson')],
  ['sql', 1, (project: TestProject) => project.service.post('/rest/v1/sql').send({ query: 'select held()' })],
])('a flood of %s is queued, then refused, and leaves room for another project', async (queue, cap, send) => {
  const { flood, other } = await whileHeld(server.database, async () => {
    const statuses = Array.from({ length: cap + 3 }, () => send(busy).then(({ status }) => status));
    await holding(cap);
    await waiting(queue, 3);
    const { body } = await send(busy).expect(429).expect('Retry-After', '1');
    expect(body).toMatchObject({ code: 'RG603', message: expect.stringContaining('3 waiting requests') });

    await quiet.service.get('/rest/v1/items?id=eq.1').expect(200);
    const sameKind = send(quiet).then(({ status }) => status);
    await holding(cap + 1);
    return { flood: statuses, other: sameKind };
  });
  expect(new Set(await Promise.all([...flood, other]))).toEqual(new Set([200]));
});

test('a lone project with 64 requests at once is refused none', async () => {
  const usual = await startApp({ database: server.database });
  try {
    const read = () => usual.http.get('/rest/v1/items?id=eq.1').set('apikey', busy.keys.anon);
    const answers = await Promise.all(Array.from({ length: 64 }, read));
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200]));
  } finally {
    await usual.close();
  }
});

test('reads whose clients leave are cancelled or unqueued, and their sessions serve nobody else', () =>
  whileHeld(server.database, async () => {
    const running = [start('held'), start('held'), start('held')];
    await holding(3);
    const pids = await heldSessions(server.database);
    const leaveQueue = start('held');
    await waiting('requests', 1);
    leaveQueue();
    await waiting('requests', 0);

    for (const leave of running) leave();
    const alive = () => server.database.query('select from pg_stat_activity where pid = any($1)', [pids]);
    await eventually(async () => (await alive()).rowCount === 0);
    await busy.service.get('/rest/v1/items?id=eq.1').expect(200);
    await holding(0);
  }));

test('a write goes on after its client has left', async () => {
  await whileHeld(server.database, async () => {
    const leave = start('held_write', 'POST');
    await holding(1);
    leave();
    // Well past the moment at which a read would be cancelled.
    await sleep(400);
  });
  await eventually(() => busy.service.get('/rest/v1/orders?select=item_id').expect(200, [{ item_id: 77 }]));
});
