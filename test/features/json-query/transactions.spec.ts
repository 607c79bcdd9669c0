import { createDatabase, startApp, startProxy } from '../../support';
import { ORDERS, transact, useProject } from './support';

const {
  it: app,
  get,
  keyWith,
  behind,
} = useProject(`${ORDERS}
  create table later (id int references stock deferrable initially deferred);
  insert into stock (id, amount) values (1, 1), (2, 1);
  create function setting(name text) returns text stable language sql as 'select current_setting(name, true)';
  create function touch() returns void language sql as 'update stock set amount = 5';`);
const send = (operations: object[], rest = {}) => transact(app.project.service, operations, rest);
const order = (note: string, rest = {}) => ({ type: 'insert', from: 'orders', values: { note }, ...rest });
const item = (ref: string, name = 'a') => ({
  type: 'insert',
  from: 'items',
  values: [{ name }],
  refs: { order_id: ref },
  select: ['name'],
});
const setting = (name: string, rest = {}) => ({ type: 'rpc', function: 'setting', args: { name }, ...rest });
const data = async (sent: ReturnType<typeof send>) =>
  (await sent.expect(200)).body.results.map((one: { data: unknown }) => one.data);

it.each([
  ['a column that was not selected', { select: ['note'] }, '0.id', [{ note: 'r' }]],
  ['an alias', { select: [{ key: { column: 'id', cast: 'text' } }] }, '0.key', [{ key: expect.any(String) }]],
  ['a write that returns nothing', { $meta: { headers: { Prefer: 'return=minimal' } } }, '0.id', null],
  ['a single object', { select: ['note'], $meta: { cardinality: 'one' } }, '0.id', { note: 'r' }],
])('fills a ref from %s, with its digits', async (name, rest, ref, shown) => {
  const { body } = await transact(app.project.user({ sub: 'ada' }), [order('r', rest), item(ref, name)]);
  expect(body).toEqual({
    results: [
      { data: shown, count: 1 },
      { data: [{ name }], count: 1 },
    ],
  });
  expect(await get('orders?select=items(name)&order=id.desc&limit=1')).toEqual([{ items: [{ name }] }]);
});

it('fills arguments, and reads a bare value', async () => {
  const operations = [
    order('request.method'),
    { type: 'rpc', function: 'setting', refs: { name: '0.note' } },
    { type: 'insert', from: 'orders', refs: { note: '1.setting' }, select: ['note'] },
  ];
  expect((await data(send(operations))).at(-1)).toEqual([{ note: 'POST' }]);
});

it.each([
  ['a constraint', [item('0.id', 'bad')], 400, '23514', 1],
  ['an unknown table', [{ from: 'stock' }, { from: 'nowhere' }], 404, 'PGRST205', 2],
  ['a ref to no row', [{ from: 'stock', limit: 0 }, item('1.id')], 400, 'RG705', 1],
  ['a ref to several', [{ from: 'stock' }, item('1.id')], 400, 'RG705', 1],
  ['a ref ahead', [item('1.id')], 400, 'RG101', 1],
  ['a ref to no column', [item('0.nothing')], 400, '42703', 0],
  ['a failed check of a read', [{ from: 'stock', $meta: { cardinality: 'one' } }], 406, 'PGRST116', 1],
  [
    'the earlier of two faults',
    [
      { from: 'stock', $meta: { cardinality: 'one' } },
      { type: 'insert', from: 'stock', values: { id: 1 } },
    ],
    406,
    'PGRST116',
    1,
  ],
  ['a deferred constraint', [{ type: 'insert', from: 'later', values: { id: 9 } }, order('lost')], 409, '23503', 1],
  ['a write in a read-only call', [{ type: 'rpc', function: 'touch', httpMethod: 'GET' }], 405, '25006', 1],
  ['an unknown time zone', [{ from: 'stock', $meta: { timezone: 'Mars' } }], 400, '22023', 1],
])('undoes all after %s, and names the operation', async (_, rest, status, code, operation) => {
  expect((await send([order('lost'), ...rest]).expect(status)).body).toMatchObject({ code, details: { operation } });
  expect(await get('orders?note=eq.lost')).toEqual([]);
});

it('gives each operation its own settings', async () => {
  const [usual, own, after] = await data(
    send([setting('timezone'), setting('timezone', { $meta: { timezone: 'Asia/Tokyo' } }), setting('timezone')]),
  );
  expect([own, after]).toEqual(['Asia/Tokyo', usual]);
  const reads = [setting('transaction_read_only'), setting('transaction_isolation')];
  expect(await data(send(reads, { isolation: 'serializable' }))).toEqual(['on', 'serializable']);
});

it('rolls back on request', async () => {
  await send([order('lost'), order('lost', { $meta: { rollback: true } })]).expect(200);
  expect(await get('orders?note=eq.lost')).toEqual([]);
});

it('obeys keys, maps, RLS and limits', async () => {
  const read = { from: 'stock', $meta: { count: 'exact' } };
  await transact(app.project.anon, [read]).expect(200, { results: [{ data: [], count: 0 }] });
  await transact(app.project.anon, [read, order('lost')]).expect(403);
  await transact(await keyWith({ orders: ['create'], items: ['create', 'read'] }), [
    order('lost'),
    item('0.id'),
  ]).expect(403);
  await transact(app.project.user({ sub: 'ada' }), [order('closed'), item('0.id')]).expect(403);
  await send(Array<object>(100).fill(read)).expect(200);
  await send(Array<object>(101).fill(read)).expect(400);
});

it('answers 409 when it loses a race', async () => {
  const update = { type: 'update', from: 'stock', where: { id: { $eq: 1 } }, increment: { amount: 1 } };
  const { status, body } = await behind('amount = 2', send([update], { isolation: 'repeatable read' }));
  expect([status, body.code, body.hint]).toEqual([409, '40001', expect.stringContaining('Retry')]);
});

it('takes a round trip more only for a ref or a check', async () => {
  const database = await createDatabase();
  const proxy = await startProxy(database.url);
  const server = await startApp({ database, env: { DATABASE_URL: proxy.url, POOL_SIZE: '1' } });
  try {
    const { service } = await server.createProject({ sql: ORDERS });
    const trips = async (operations: object[]) => {
      const request = () => transact(service, operations).expect(200);
      await request();
      await request();
      return proxy.count(request);
    };
    expect(await trips([order('a'), order('b'), { from: 'stock' }])).toBe(1);
    expect(await trips([order('a'), order('b'), item('0.id'), item('1.id')])).toBe(2);
    expect(await trips([order('a', { $meta: { cardinality: 'one' } }), order('b')])).toBe(2);
  } finally {
    await server.close();
    await proxy.close();
    await database.drop();
  }
});

it('gives a paged query its next cursor', async () => {
  const page = async (cursor: string) =>
    (await send([{ from: 'stock', select: ['id'], limit: 1, cursor }]).expect(200)).body.results[0];
  expect((await page((await page('')).cursor)).data).toEqual([{ id: 2 }]);
});

it('runs once for an idempotency key', async () => {
  const once = () =>
    send([order('once'), item('0.id')])
      .set('Idempotency-Key', 'k')
      .expect(200);
  expect((await once()).text).toBe((await once()).text);
  expect(await get('orders?note=eq.once')).toHaveLength(1);
});
