import { startApp, type TestApp } from '../../support';
import { adviceOf, indexesOf, read } from './helpers';

const SHOP = `
  create table customers (id int primary key, name text, city text);
  create table orders (id int primary key, customer_id int references customers, status text, total numeric,
                       created_at timestamptz, details jsonb, note text);
  create table tags (id int primary key);
  create table order_tags (tag_id int references tags, order_id int references orders, primary key (tag_id, order_id));
  create view open_orders as select id, status as note from orders;`;

let app: TestApp;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.close());

const shop = (more = '') => app.createProject({ sql: SHOP + more });

test('a column is advised from 10 reads, and is of high impact from 100', async () => {
  const project = await shop();
  await read(project, 'orders?customer_id=eq.1', 9);
  expect(await adviceOf(project)).toEqual({ indexes: [], security: [] });

  await project.service.head('/rest/v1/orders?customer_id=gt.1&customer_id=lt.9').expect(200);
  expect((await adviceOf(project)).indexes).toEqual([
    {
      table: 'orders',
      columns: ['customer_id'],
      index_type: 'btree',
      reason: 'Column "customer_id" on table "orders" appears in WHERE clauses 10 times but has no covering index.',
      estimated_impact: 'Medium',
      create_sql: `CREATE INDEX CONCURRENTLY "idx_orders_customer_id" ON "${project.schema}"."orders" ("customer_id")`,
    },
  ]);
  await read(project, 'orders?customer_id=eq.1', 89);
  expect((await adviceOf(project)).indexes).toMatchObject([{ estimated_impact: 'Medium' }]);
  await read(project, 'orders?customer_id=eq.1', 1);
  expect((await adviceOf(project)).indexes).toMatchObject([{ estimated_impact: 'High' }]);
  expect(await indexesOf(await shop())).toEqual([]);
});

test.each([
  ['orders?order=created_at.desc', ['orders btree(created_at)']],
  ['orders?status=eq.a&order=created_at.desc', ['orders btree(status, created_at)']],
  ['orders?total=gt.1&status=eq.a&customer_id=eq.1', ['orders btree(customer_id, status, total)']],
  ['orders?or=(status.eq.a,total.gt.1)', ['orders btree(status)', 'orders btree(total)']],
  ['customers?select=orders(id)', ['orders btree(customer_id)']],
  ['customers?select=orders(id)&orders.status=eq.a&orders.order=total', ['orders btree(customer_id, status, total)']],
  ['orders?select=customers(name)', []],
  ['orders?select=customers!inner(name)', ['orders btree(customer_id)']],
  ['orders?select=tags(id)', ['order_tags btree(order_id)']],
  ['orders?details=cs.{"a":1}', ['orders gin(details)']],
  ['orders?id=eq.1&status=eq.a', []],
  ['orders?status=neq.a&total=not.eq.1&details=cd.{}&details->>a=eq.1', []],
  ['open_orders?note=eq.a&order=note', []],
])('%s leads to %j', async (path, expected) => {
  const project = await shop();
  await read(project, path);
  expect(await indexesOf(project)).toEqual(expected);
});

test('writes and refused reads count for nothing', async () => {
  const project = await shop();
  for (let done = 0; done < 10; done++) {
    await project.service.patch('/rest/v1/orders?status=eq.a').send({ note: 'b' }).expect(200);
    await project.service.get('/rest/v1/orders?total=eq.many').expect(400);
    await project.anon.get('/rest/v1/orders?note=eq.a').expect(401);
  }
  expect(await indexesOf(project)).toEqual([]);
});

test('an index covers a column only if it is valid, leads with it and is not partial', async () => {
  const project = await shop(`
    create index on orders (note, status);
    create index on orders (total) where total > 5;
    create index broken on orders (customer_id)`);
  await app.database.query(
    `update pg_index set indisvalid = false where indexrelid = '${project.schema}.broken'::regclass`,
  );
  for (const column of ['note', 'status', 'total', 'customer_id']) await read(project, `orders?${column}=eq.1`);
  const missing = (await adviceOf(project)).indexes.filter(({ drop_index }) => !drop_index);
  expect(missing.flatMap(({ columns }) => columns).sort()).toEqual(['customer_id', 'status', 'total']);
});

test('a sort is covered only by an index in its directions, or their reverse', async () => {
  const project = await shop('create index on orders (total, created_at)');
  await read(project, 'orders?order=total.desc,created_at.desc');
  expect(await indexesOf(project)).toEqual([]);
  await read(project, 'orders?order=total.desc.nullslast,created_at');
  expect((await adviceOf(project)).indexes).toMatchObject([
    { create_sql: expect.stringContaining('("total" NULLS FIRST, "created_at" DESC)') },
  ]);
});

test('under row security, no gain is promised for operators that are not leakproof', async () => {
  const project = await shop('alter table orders enable row level security');
  for (const filter of ['details=cs.{}', 'note=ilike.*a*', 'total=eq.1', 'status=eq.a'])
    await read(project, `orders?${filter}`);
  const { indexes } = await adviceOf(project);
  const warned = indexes.map(({ columns, reason, estimated_impact }) => [
    columns[0],
    [/not leakproof/.test(reason), estimated_impact],
  ]);
  expect(Object.fromEntries(warned)).toEqual({
    details: [true, 'Low'],
    note: [true, 'Low'],
    total: [true, 'Medium'],
    status: [false, 'Medium'],
  });
});

test('only a service key is answered', async () => {
  const project = await shop();
  await project.anon.get('/rest/v1/_advisor').expect(403);
  await project.service.get('/rest/v1/_advisor').set('Authorization', `Bearer ${project.token()}`).expect(403);
  expect((await project.service.get('/rest/v1/').expect(200)).text).toContain('/_advisor');
});

test('on 500,000 rows the plan takes up the advised index, and the advice goes away', async () => {
  const project = await app.createProject({
    settings: { plans: true },
    sql: `create unlogged table events (id int, account int);
          insert into events select n, n % 5000 from generate_series(1, 500000) n;
          analyze events`,
  });
  const path = 'events?account=eq.7&limit=5';
  const plan = async () => {
    const response = await project.service
      .get(`/rest/v1/${path}`)
      .accept('application/vnd.pgrst.plan+json')
      .expect(200);
    return response.text;
  };
  await read(project, path);
  expect(await plan()).toContain('Seq Scan');

  const { indexes } = await adviceOf(project);
  expect(indexes).toHaveLength(1);
  await app.database.query(indexes[0]!.create_sql);
  expect(await plan()).toContain('idx_events_account');
  expect(await indexesOf(project)).toEqual([]);
});
