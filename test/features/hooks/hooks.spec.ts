import { PlanCache } from '@engine/query/plan-cache';
import { RowgateModule } from '../../../src';
import { optionsFor, startHost } from '../../hosts/mount/host';
import { apiClient, createDatabase, eventually, startApp, type TestDatabase, type TestProject } from '../../support';
import { PROVIDERS, SCHEMA } from './resources';

let database: TestDatabase;
let host: Awaited<ReturnType<typeof startHost>>;
let project: TestProject;

const shop = (name = 'a') => project.withKey(project.keys.service).set('x-shop', name);
const get = (path: string, name?: string) => shop(name).get(`/rest/v1/${path}`);
const rows = async (path: string, name?: string) => (await get(path, name).expect(200)).body;
const query = (document: object) => shop().post('/rest/v1/_query').send(document);
const transaction = (...operations: object[]) => shop().post('/rest/v1/_transaction').send({ operations });
const stored = async (sql: string) => (await database.query(sql.replace('from ', `from "${project.schema}".`))).rows;

/** The plans that the pipeline uses while `action` runs. */
async function plansOf(action: () => Promise<unknown>) {
  const spy = jest.spyOn(PlanCache.prototype, 'get');
  await action();
  const plans = spy.mock.results.map(({ value }) => value as ReturnType<PlanCache['get']>);
  spy.mockRestore();
  return plans;
}

beforeAll(async () => {
  database = await createDatabase();
  const imports = [RowgateModule.forRoot({ ...optionsFor(database), expose: 'resources' })];
  host = await startHost({ imports, providers: PROVIDERS });
  project = await apiClient(host.url).createProject({ sql: SCHEMA, tier: 'pro', settings: { aggregates: true } });
});

afterEach(() =>
  database.query(
    `delete from "${project.schema}".items where id > 3; delete from "${project.schema}".orders where id > 3`,
  ),
);

afterAll(async () => {
  await host.app.close();
  await database.drop();
});

describe('scope', () => {
  it('holds in reads, counts, embeds, joins and the rows of a function', async () => {
    const { body, headers } = await get('orders?select=id&order=id').set('Prefer', 'count=exact');
    expect([body, headers['content-range']]).toEqual([[{ id: 1 }, { id: 2 }], '0-1/2']);
    expect(await rows('customers?select=id,orders(count)&order=id', 'b')).toEqual([
      { id: 1, orders: [{ count: 0 }] },
      { id: 2, orders: [{ count: 1 }] },
    ]);
    expect(await rows('items?select=id,orders!inner()')).toEqual([{ id: 1 }]);
    expect(await rows('rpc/all_orders?select=id', 'b')).toEqual([{ id: 3 }]);
    const joined = await query({ from: 'customers', select: ['id'], join: { orders: { type: 'inner' } } });
    expect(joined.body).toEqual([{ id: 1 }]);
  });

  it('holds in writes and transactions', async () => {
    await shop().patch('/rest/v1/orders?id=eq.3').send({ note: 'mine' }).expect(200, []);
    await shop().patch('/rest/v1/orders?id=eq.1').send({ shop: 'b' }).expect(403);
    await shop().post('/rest/v1/orders').set('Prefer', 'resolution=merge-duplicates').send({ id: 3 }).expect(403);
    const { body } = await transaction({ type: 'delete', from: 'orders', where: { id: { $eq: 3 } } });
    expect(body.results[0].count).toBe(0);
    expect(await stored('select shop, note from orders where id in (1, 3) order by id')).toEqual([
      { shop: 'a', note: 'open' },
      { shop: 'b', note: 'theirs' },
    ]);
  });

  it('binds its values, so that contexts share plans', async () => {
    const first = await plansOf(() => rows('orders?select=id', 'a'));
    const second = await plansOf(() => rows('orders?select=id', "b'"));
    expect(first).not.toEqual([]);
    expect(second.map(({ name }) => name)).toEqual(first.map(({ name }) => name));
  });

  it('may refuse, and never drops a condition whose value is missing', async () => {
    const { status, body } = await get('orders', 'closed');
    expect([status, body.code, body.message]).toEqual([403, 'RG801', 'This shop is closed']);
    await project.service.get('/rest/v1/orders').expect(500);
  });
});

it('handleParam adds conditions within the scope', async () => {
  expect(await rows('orders?select=id&about=PE')).toEqual([{ id: 1 }]);
  expect(await rows('orders?select=id&about=theirs')).toEqual([]);
  await shop().patch('/rest/v1/orders?id=eq.1&about=other').send({ note: 'x' }).expect(200, []);
  expect((await shop().post('/rest/v1/orders?about=x').send({ id: 4 })).body.code).toBe('RG804');
  await get('customers?about=x').expect(400);
});

it('the resource routes take every hook', async () => {
  await shop()
    .get('/api/orders?fields=note&about=hush')
    .expect(200, [{ note: '***' }]);
  await shop().get('/api/orders/2?fields=note').expect(200, { note: '***' });
  await shop().get('/api/orders/3').expect(404);
  await shop().get('/api/orders/3/items').expect(404);
  await shop().post('/api/customers/1/orders').send({ id: 4, total: -1 }).expect(422);
});

it('a nested route adds no child to a parent outside the scope', async () => {
  await shop().post('/api/orders/3/items').send({ id: 4, name: 'pen' }).expect(404);
  expect(await stored('select id from items where id = 4')).toEqual([]);
  await shop('b').post('/api/orders/3/items').send({ id: 4, name: 'pen' }).expect(201);
});

describe('If-Match', () => {
  it.each(['/api/orders/4', '/rest/v1/orders?id=eq.4'])('takes the tag of the transformed row at %s', async (url) => {
    await shop().post('/api/orders').send({ id: 4, total: 1, note: 'hidden', private: true }).expect(201);
    const tag = async () => String((await shop().get(url).expect(200)).headers.etag);
    const first = await tag();
    const { headers } = await shop().patch(url).set('If-Match', first).send({ total: 2 }).expect(200);
    expect(headers.etag).toBe(await tag());
    await shop().patch(url).set('If-Match', first).send({ total: 3 }).expect(412);
  });

  it('cannot tell a row outside the scope from none', async () => {
    const code = async (id: number) => (await shop().delete(`/api/orders/${id}`).set('If-Match', '"x"')).body.code;
    expect([await code(3), await code(99), await code(1)]).toEqual(['RG741', 'RG741', 'RG740']);
  });
});

it('filters and searches see the stored value of a masked column', async () => {
  const masked = [{ note: '***' }];
  expect(await rows('orders?select=note&note=like.*hush*')).toEqual(masked);
  await shop().get('/api/orders?fields=note&search=hush').expect(200, masked);
});

describe('changeset', () => {
  it('changes each row, keeps its digits, and leaves other rows their defaults', async () => {
    const body = '[{"id":9007199254740993,"total":0.10000000000000000000001},{"id":5,"total":0.00}]';
    await shop().post('/rest/v1/orders').type('json').send(body).expect(201);
    await shop().post('/rest/v1/orders').type('text/csv').send('id,total\n6,2.50').expect(201);
    expect(await stored('select id, total, shop, status from orders where id > 3 order by id')).toEqual([
      { id: '5', total: '0.00', shop: 'a', status: 'free' },
      { id: '6', total: '2.50', shop: 'a', status: 'new' },
      { id: '9007199254740993', total: '0.10000000000000000000001', shop: 'a', status: 'new' },
    ]);
  });

  const bad = { id: 4, total: -1 };
  it.each([
    [
      'an insert',
      () =>
        shop()
          .post('/rest/v1/orders')
          .send([{ id: 5, total: 1 }, bad]),
      1,
    ],
    ['a put', () => shop().put('/rest/v1/orders?id=eq.4').send(bad), 0],
    ['an update', () => shop().patch('/rest/v1/orders?id=eq.1').send({ total: -1 }), 0],
    ['an upsert', () => query({ type: 'upsert', from: 'orders', values: [bad] }), 0],
    ['a bulk update', () => query({ type: 'update', from: 'orders', values: [{ id: 1 }, { id: 2, total: -1 }] }), 1],
    [
      'a nested insert',
      () => query({ type: 'insert', from: 'customers', values: { id: 9, orders: [bad] }, with: ['orders'] }),
      0,
    ],
  ])('refuses %s with the fields', async (_, send, row) => {
    const { status, body } = await send();
    expect([status, body.details]).toEqual([
      422,
      { table: 'orders', row, fields: { total: ['must not be negative'] } },
    ]);
    expect(await stored('select id from orders where id > 3 or total < 0')).toEqual([]);
  });

  it('reaches nested rows, and leaves a bulk update sparse', async () => {
    const values = {
      id: 4,
      items: [
        { id: 4, name: 'pen' },
        { id: 5, name: 'ink' },
      ],
    };
    await query({ type: 'insert', from: 'orders', values, with: ['items'] }).expect(201);
    await query({
      type: 'update',
      from: 'items',
      values: [
        { id: 4, name: 'nib' },
        { id: 5, order_id: 1 },
      ],
    }).expect(200);
    expect(await stored('select order_id, name from items where id > 3 order by id')).toEqual([
      { order_id: '4', name: 'NIB' },
      { order_id: '1', name: 'INK' },
    ]);
  });

  it('sees the values of refs, and undoes the transaction', async () => {
    const send = (id: number, note: string) =>
      transaction(
        { type: 'insert', from: 'orders', values: { id, note }, select: ['id'] },
        { type: 'insert', from: 'items', values: { id }, refs: { name: '0.note' }, select: ['name'] },
      );
    expect((await send(4, 'gift')).body.results.map(({ data }: { data: unknown }) => data)).toEqual([
      [{ id: 4 }],
      [{ name: 'GIFT' }],
    ]);
    const { status, body } = await send(5, '');
    expect([status, body.details.operation]).toEqual([422, 1]);
    expect(await stored('select id from orders where id > 3')).toEqual([{ id: '4' }]);
  });

  it('refuses writes whose values it cannot vouch for', async () => {
    const relative = await query({
      type: 'update',
      from: 'orders',
      where: { id: { $eq: 1 } },
      increment: { total: -9 },
    });
    const uneven = await query({
      type: 'upsert',
      from: 'orders',
      values: [
        { id: 1, total: 1 },
        { id: 4, total: 0 },
      ],
    });
    expect([relative.body.code, uneven.body.code]).toEqual(['RG803', 'RG803']);
  });
});

describe('afterLoad', () => {
  it('keeps digits, and adds its fields to *', async () => {
    expect((await get('orders?select=total&order=id')).text).toBe('[{"total":1.50},{"total":9007199254740993}]');
    expect(await rows('orders?id=eq.2')).toMatchObject([{ note: '***', label: '#2' }]);
  });

  it.each([
    ['orders?select=note&id=eq.2', [{ note: '***' }]],
    ['orders?select=x:note,private:note&id=eq.2', [{ x: '***', private: '***' }]],
    ['rpc/all_orders?select=note&id=eq.2', [{ note: '***' }]],
    ['items?select=o:orders(note)&order=id', [{ o: { note: '***' } }, { o: null }, { o: null }]],
    [
      'items?select=id,...orders(note)&order=id&limit=2',
      [
        { id: 1, note: '***' },
        { id: 2, note: null },
      ],
    ],
    ['customers?select=orders(note)&orders.order=id&id=eq.1', [{ orders: [{ note: 'open' }, { note: '***' }] }]],
    ['customers?select=...orders(note)&orders.order=id&order=id', [{ note: ['open', '***'] }, { note: [] }]],
    ['customers?select=...orders(...items(...orders(note)))&orders.order=id&id=eq.1', [{ note: [[], ['***']] }]],
    [
      'customers?select=...orders(items(orders(note)))&orders.id=eq.2&id=eq.1',
      [{ items: [[{ orders: { note: '***' } }]] }],
    ],
  ])('masks %s by a column that was not selected', async (path, expected) => {
    expect(await rows(path)).toEqual(expected);
  });

  it('masks single objects, written rows, transactions and searches', async () => {
    const object = await get('orders?select=note&id=eq.2').accept('application/vnd.pgrst.object+json');
    expect(JSON.parse(object.text)).toEqual({ note: '***' });
    await shop()
      .patch('/rest/v1/orders?id=eq.2&select=note')
      .send({ status: 'new' })
      .expect(200, [{ note: '***' }]);
    const { body } = await transaction({ from: 'orders', select: ['note'], where: { id: { $eq: 2 } } });
    expect(body.results[0].data).toEqual([{ note: '***' }]);
    const search = {
      table: 'items',
      column: 'embedding',
      vector: [1, 0],
      limit: 1,
      select: [{ orders: { select: ['note'] } }],
    };
    expect((await shop().post('/rest/v1/vector/search').send(search)).body).toMatchObject([
      { orders: { note: '***' } },
    ]);
  });

  it('strips nulls after the hook', async () => {
    const stripped = (select: string) =>
      get(`items?select=${select}&id=eq.1`).accept('application/vnd.pgrst.array+json;nulls=stripped');
    await shop().patch('/rest/v1/orders?id=eq.2').send({ status: null }).expect(200);
    expect((await stripped('orders(note,status)')).text).toBe('[{"orders":{"note":"***"}}]');
    await stripped('orders(x:note,x:status)').expect(400);
  });

  it.each(['text/csv', 'application/x-ndjson'])('refuses %s', async (type) => {
    expect((await get('items?select=orders(note)').accept(type).expect(406)).body.code).toBe('RG802');
    await get('items?select=name').accept(type).expect(200);
  });

  it.each([
    'orders?select=note::text',
    'orders?select=note->0',
    'orders?select=note.max()',
    'orders?select=note,count()',
    'items?select=count(),...orders(note)',
    'orders?select=id&order=note&limit=1&cursor=',
  ])('refuses %s', async (path) => {
    expect((await get(path).expect(400)).body.code).toBe('RG803');
  });

  it('never meets a key that stands for two values', async () => {
    expect((await get('items?select=id,...orders(id,note)').expect(400)).body.code).toBe('42712');
  });

  it('refuses an alias that PostgreSQL would cut short', async () => {
    await query({ from: 'orders', select: [{ ['n'.repeat(64)]: { column: 'note' } }] }).expect(400);
  });

  it('undoes a write when it fails', async () => {
    const values = { id: 4, note: 'explode' };
    await shop().post('/rest/v1/orders').send(values).expect(500);
    await transaction({ type: 'insert', from: 'orders', values, select: ['id'] }).expect(500);
    expect(await stored('select id from orders where id > 3')).toEqual([]);
  });
});

it('exposes declared resources only', async () => {
  for (const path of ['undeclared', 'customers?select=undeclared(id)', 'rpc/secret']) await get(path).expect(403);
  await shop().post('/rest/v1/sql').send({ sql: 'select 1' }).expect(404);
  for (const path of ['schema', '']) {
    const { text } = await get(path).expect(200);
    expect(text).toContain('all_orders');
    expect(text).not.toMatch(/"undeclared"|\/undeclared|"secret"|rpc\/secret/);
  }
});

it('gives a table without hooks the SQL and the bytes of the standalone server', async () => {
  const server = await startApp({ database });
  try {
    const answers: string[] = [];
    const statementsAt = async (url: string) => {
      const plans = await plansOf(async () => {
        const response = await fetch(`${url}/rest/v1/plain`, { headers: { apikey: project.keys.service } });
        answers.push(await response.text());
      });
      return plans.map(({ compiled }) => compiled.statement.text);
    };
    const hosted = await statementsAt(host.url);
    expect(hosted).toHaveLength(1);
    expect(hosted).toEqual(await statementsAt(server.url));
    expect(answers).toEqual(Array(2).fill('[{"id":1,"data":{ "a" : 1, "a" : 2 }}]'));
  } finally {
    await server.close();
  }
});

it('keeps hooked answers out of the response cache', async () => {
  const settings = { cache: { orders: 60, plain: 60 } };
  await apiClient(host.url).admin.patch(`/admin/v1/projects/${project.id}`).send({ settings }).expect(200);
  await eventually(async () => expect((await get('plain')).headers['x-cache']).toBe('HIT'));
  await get('orders?select=id');
  await get('orders?select=id', 'b')
    .expect('X-Cache', 'BYPASS')
    .expect([{ id: 3 }]);
});

describe('large bodies and answers', () => {
  const names = Array.from(
    { length: 60 },
    (_, at) => `a_column_with_a_name_that_is_about_as_long_as_a_name_can_be_${at}`,
  );

  it('take a CSV with many long names through the changeset', async () => {
    await project.migrate(`alter table items ${names.map((name) => `add ${name} int`).join()}`);
    const lines = Array.from({ length: 4500 }, (_, at) => `${at + 10},lamp${',7'.repeat(60)}`);
    const csv = [`id,name,${names.join()}`, ...lines].join('\n');
    await shop().post('/rest/v1/items').type('text/csv').set('Prefer', 'return=minimal').send(csv).expect(201);
    expect(await stored(`select name, sum(${names[59]})::int from items where id > 3 group by 1`)).toEqual([
      { name: 'LAMP', sum: 31_500 },
    ]);
  });

  it('are held to no limit of a document in afterLoad', async () => {
    await project.migrate('alter table orders add list jsonb');
    const list = Array.from({ length: 200_001 }, () => 0);
    const { body } = await shop().post('/rest/v1/orders?select=*').send({ id: 9, list }).expect(201);
    expect([body[0].label, body[0].list.length]).toEqual(['#9', 200_001]);
  });
});
