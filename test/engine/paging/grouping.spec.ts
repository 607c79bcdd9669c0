import { startApp, type TestApp, type TestProject } from '../../support';

const SALES = `
  create table shops (id int primary key, name text);
  insert into shops values (1, 'north'), (2, 'south');
  create table sales (id int primary key, shop_id int references shops, status text, amount int, doc json);
  insert into sales values (5, 2, null, 1, '{"n": 1}'), (4, 2, 'open', 4, '{"n": 1}'), (3, 1, 'open', 4, '{"n": 2}'),
    (2, 1, 'paid', 20, '{"n": 2}'), (1, 1, 'paid', 10, '{"n": 2}');`;

let app: TestApp;
let project: TestProject;
beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({ sql: SALES });
});
afterAll(() => app.close());

const get = (path: string) => project.service.get(`/rest/v1/${path}`);
const values = (rows: object[]) => rows.map((row) => Object.values(row));

test.each([
  ['select=status&distinct=true&order=status', [['open'], ['paid'], [null]]],
  ['select=doc&distinct=true&status=eq.paid', [[{ n: 2 }]]],
  ['select=status&distinct=status', [['open'], ['paid'], [null]]],
  ['select=id&distinct=status', [[3], [1], [5]]],
  ['select=id&distinct=status&order=amount.desc', [[2], [3], [5]]],
  ['select=id&distinct=shop_id,doc->>n&order=id.desc', [[5], [3]]],
  ['select=state:status&distinct=state', [['open'], ['paid'], [null]]],
  [
    'select=shop_id,status,n:count()&distinct=shop_id&order=n.desc,status',
    [
      [1, 'paid', 2],
      [2, 'open', 1],
    ],
  ],
  [
    'select=status,total:amount.sum()&having=(total.gt.5,count().gte.2)&order=total.desc',
    [
      ['paid', 30],
      ['open', 8],
    ],
  ],
  ['select=status&having=(or(amount.max().eq.20,status.is.null))&order=status', [['paid'], [null]]],
  ['select=status&having=(not.and(doc->>n::int.sum().in.(1,4)))', [['open']]],
  ['select=status&order=amount.sum().desc', [['paid'], ['open'], [null]]],
  [
    'select=shop_id,amount:amount.sum()&order=amount',
    [
      [2, 5],
      [1, 34],
    ],
  ],
  ['select=shop_id&order=count()', [[2], [1]]],
  ['select=...shops(name),total:amount.sum()&having=(name.eq.north)', [['north', 34]]],
])('sales?%s', async (query, expected) => {
  expect(values((await get(`sales?${query}`).expect(200)).body)).toEqual(expected);
  const counted = await get(`sales?${query}&limit=1`).set('Prefer', 'count=exact');
  expect([values(counted.body), counted.get('Content-Range')]).toEqual([[expected[0]], `0-0/${expected.length}`]);
});

test.each([
  ['select=sales(status)&sales.distinct=true&sales.order=status&id=eq.1', [[[{ status: 'open' }, { status: 'paid' }]]]],
  ['select=sales(id)&sales.distinct=status&sales.order=id.desc&id=eq.1', [[[{ id: 3 }, { id: 2 }]]]],
  ['select=name,sales!inner(status,count())&sales.having=(count.gt.1)', [['north', [{ status: 'paid', count: 2 }]]]],
  ['select=name,sales!inner()&sales.having=(amount.sum().lt.10)', [['south']]],
])('shops?%s', async (query, expected) => {
  const { body, headers } = await get(`shops?${query}`).set('Prefer', 'count=exact');
  expect([values(body), headers['content-range']]).toEqual([expected, '0-0/1']);
});

test.each([
  ['select=status&distinct=true&order=amount', 'RG731'],
  ['distinct=nothing', '42703'],
  ['select=status&having=(amount.gt.1)', '42803'],
  ['having=count().gt.1', 'PGRST100'],
  ['or=(count().gt.1)', 'PGRST100'],
  ['select=...shops(name)&shops.having=(count().gt.1)', 'RG730'],
])('refuses %s', async (query, code) => {
  expect((await get(`sales?${query}`).expect(400)).body.code).toBe(code);
});

test('the aggregates setting covers having and order, and not distinct', async () => {
  const { service } = await app.createProject({ sql: SALES, settings: { aggregates: false } });
  for (const query of ['having=(count().gt.1)', 'order=amount.sum()']) {
    expect((await service.get(`/rest/v1/sales?select=status&${query}`)).body.code).toBe('PGRST123');
  }
  expect((await service.get('/rest/v1/sales?select=status&distinct=true')).body).toHaveLength(3);
});

test('a column that is only tested or told apart by is still read', async () => {
  await project.migrate('grant select (status) on sales to anon');
  await project.anon.get('/rest/v1/sales?select=status&distinct=status').expect(200);
  for (const query of ['having=(amount.sum().gt.1)', 'distinct=amount', 'order=amount.max()']) {
    expect((await project.anon.get(`/rest/v1/sales?select=status&${query}`)).body.code).toBe('42501');
  }
});
