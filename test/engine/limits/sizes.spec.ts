import { gzipSync } from 'node:zlib';
import { startSingleDatabase } from '../../features/rest/modes';
import { startApp, type TestApp, type TestProject } from '../../support';
import { SHOP } from './helpers';

const env = {
  MAX_BODY_BYTES: '2000',
  MAX_URL_BYTES: '300',
  MAX_LOGIC_DEPTH: '2',
  MAX_CONDITIONS: '3',
  MAX_EMBEDS: '1',
  MAX_OPERATIONS: '5',
  TRANSACTION_TIMEOUT_MS: '1000',
};

let server: TestApp;
let project: TestProject;
let single: Awaited<ReturnType<typeof startSingleDatabase>>;

beforeAll(async () => {
  server = await startApp({ env });
  project = await server.createProject({ sql: SHOP });
  single = await startSingleDatabase(SHOP.replace(/grant .*/, ''), {
    ...env,
    RATE_LIMIT: '1000',
    MAX_PLANNED_ROWS: '4000',
  });
});
afterAll(() => Promise.all([server.close(), single.close()]));

const times = <Item>(count: number, item: Item) => Array<Item>(count).fill(item);
const read = (rest: object) => ({ from: 'orders', ...rest });
const negated = (depth: number): object => (depth === 0 ? { id: { $eq: 1 } } : { $not: negated(depth - 1) });
const embeds = (count: number) => ['a', 'b'].slice(0, count);

type Sized = (size: number) => [path: string, body?: unknown];

const cases: [string, number, number, Sized][] = [
  ['the URL', 300, 414, (n) => ['/orders?id=eq.'.padEnd(n - '/rest/v1'.length, '0')]],
  ['the body', 2000, 413, (n) => ['/_query', JSON.stringify(read({})).padEnd(n)]],
  ['logic in a URL', 2, 400, (n) => [`/orders?or=(${'or('.repeat(n - 1)}id.eq.1${')'.repeat(n)}`]],
  ['logic in JSON', 2, 400, (n) => ['/_query', read({ where: negated(n) })]],
  ['conditions in a URL', 3, 400, (n) => [`/orders?${times(n, 'id=eq.1').join('&')}`]],
  ['conditions in JSON', 3, 400, (n) => ['/_query', read({ where: { $or: times(n, negated(0)) } })]],
  [
    'embeds in a URL',
    1,
    400,
    (n) => [
      `/orders?select=${embeds(n)
        .map((name) => `${name}:items(id)`)
        .join()}`,
    ],
  ],
  ['operations', 5, 400, (n) => ['/_transaction', { operations: times(n, read({})) }]],
];

describe.each(['a project', 'a single database'])('in %s', (mode) => {
  async function call(path: string, body?: unknown, headers = {}) {
    const response = await fetch(`${mode === 'a project' ? server.url : single.url}/rest/v1${path}`, {
      method: body === undefined ? 'GET' : 'POST',
      headers: { apikey: project.keys.service, 'content-type': 'application/json', ...headers },
      body: typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    return { status: response.status, ...((await response.json()) as object) };
  }
  const refusal = (status: number, limit: number) => ({
    status,
    message: expect.stringContaining(`limit of ${limit} `),
  });

  test.each(cases)('%s may reach its limit but not pass it', async (_, limit, status, sized) => {
    expect(await call(...sized(limit))).toMatchObject({ status: 200 });
    expect(await call(...sized(limit + 1))).toMatchObject(refusal(status, limit));
  });

  test('a compressed body counts by its full size', async () => {
    const bomb = gzipSync(Buffer.alloc(1_000_000, ' '));
    expect(bomb.length).toBeLessThan(2000);
    expect(await call('/orders', bomb, { 'content-encoding': 'gzip' })).toMatchObject(refusal(413, 2000));
  });

  test('a transaction has a deadline, though each operation is within its timeout', async () => {
    const insert = { type: 'insert', from: 'orders', values: { item_id: 9 } };
    const nap = { type: 'rpc', function: 'nap', args: { seconds: 0.6 } };
    expect(await call('/_transaction', { operations: [insert, nap, nap] })).toMatchObject({
      code: 'RG607',
      ...refusal(422, 1000),
    });
    expect(await call('/orders?item_id=eq.9')).toEqual({ status: 200 });
  });
});

test('the admin API has the same limits', async () => {
  await server.admin
    .post('/admin/v1/projects')
    .send({ name: 'x'.repeat(2000) })
    .expect(413);
  await server.admin.get(`/admin/v1/projects?${'x'.repeat(300)}`).expect(414);
});

test('a single database takes its rate limit and cost guard from variables', async () => {
  const { status, headers } = await fetch(`${single.url}/items`);
  expect([status, headers.get('ratelimit-limit')]).toEqual([422, '1000']);
});
