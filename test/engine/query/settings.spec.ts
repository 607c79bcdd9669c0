import { startApp, type TestApp, type TestProject } from '../../support';
import { ADA, SHOP } from './shop';

let server: TestApp;
let shop: TestProject;
let capped: TestProject;

beforeAll(async () => {
  server = await startApp();
  shop = await server.createProject({
    sql: `${SHOP}
      create table inbox (id serial primary key, body text);
      grant insert on inbox to anon, authenticated;`,
  });
  capped = await server.createProject({
    tier: 'pro',
    settings: { maxRows: 2 },
    sql: `${SHOP}
      insert into lines values (1, 3, 1);
      create function numbers() returns setof int stable as 'select generate_series(1, 5)' language sql;`,
  });
});
afterAll(() => server.close());

describe('maxRows', () => {
  it.each([
    ['products?select=id&order=id.desc', [{ id: 3 }, { id: 2 }], 'true'],
    ['products?select=id&order=id&limit=3', [{ id: 1 }, { id: 2 }], 'true'],
    ['products?select=id&order=id&limit=2', [{ id: 1 }, { id: 2 }], undefined],
    ['products?select=id&order=id&offset=1', [{ id: 2 }, { id: 3 }], undefined],
    ['customers?select=id&order=id', [{ id: 1 }, { id: 2 }], undefined],
    ['orders?id=eq.1&select=products(id)&products.order=id', [{ products: [{ id: 1 }, { id: 2 }] }], 'true'],
    ['orders?id=eq.1&select=...products(id)&products.order=id', [{ id: [1, 2] }], 'true'],
    ['orders?id=eq.2&select=products(id)', [{ products: [{ id: 3 }] }], undefined],
    ['orders?id=eq.1&select=products(r:id)&products.order=id.desc', [{ products: [{ r: 3 }, { r: 2 }] }], 'true'],
    ['orders?id=eq.2&select=products(r:id,a:id,rows:name)', [{ products: [{ r: 3, a: 3, rows: 'Pad' }] }], undefined],
    ['orders?id=eq.2&select=products(id)&products.id=eq.0', [{ products: [] }], undefined],
    [
      'customers?id=eq.1&select=orders(lines(quantity))&orders.id=eq.1&orders.lines.order=product_id',
      [{ orders: [{ lines: [{ quantity: 2 }, { quantity: 1 }] }] }],
      'true',
    ],
    ['rpc/numbers', [1, 2], 'true'],
  ])('says whether it cut %s', async (path, rows, truncated) => {
    const { body, headers } = await capped.service.get(`/rest/v1/${path}`).expect(200);
    expect(body).toEqual(rows);
    expect(headers['rowgate-truncated']).toBe(truncated);
  });

  it('counts the rows that it cut', async () => {
    await capped.service
      .head('/rest/v1/products')
      .set('Prefer', 'count=exact')
      .expect(206)
      .expect('Content-Range', '0-1/3')
      .expect('Rowgate-Truncated', 'true');
  });
});

it.each([
  ['select=id', 3],
  ['select=id&limit=1', 1],
  ['select=id&offset=1', 2],
  ['select=count()', 1],
  ['select=id,lines(quantity)&lines.quantity=eq.5', 3],
])('a write counts the rows that it wrote, whatever %s shows of them', async (query, shown) => {
  const { body, headers } = await shop.service
    .patch(`/rest/v1/products?id=gt.0&${query}`)
    .set('Prefer', 'count=exact')
    .send({ price: 2 });
  expect([body.length, headers['content-range']]).toEqual([shown, '0-2/3']);
});

describe('tiers', () => {
  const threeDeep = '/rest/v1/customers?select=orders(lines(product(name)))';

  it('bound the depth of embeds', async () => {
    await shop.service.get('/rest/v1/customers?select=orders(lines(quantity))').expect(200);
    expect((await shop.service.get(threeDeep).expect(400)).body.code).toBe('RG201');
    await capped.service.get(threeDeep).expect(200);
  });
});

describe('requireFilter', () => {
  it.each(['', '?limit=1', '?select=customer!inner(*)&customer.id=eq.1', '?select=lines()&lines=is.null', '?id'])(
    'refuses an update or delete of orders%s',
    async (query) => {
      await shop.service.delete(`/rest/v1/orders${query}`).expect(400);
      await shop.service.patch(`/rest/v1/orders${query}`).send({ status: 'lost' }).expect(400);
      await shop.service.get('/rest/v1/orders?select=count()&status=neq.lost&id=lt.100').expect([{ count: 3 }]);
    },
  );
});

describe('defaultReturn', () => {
  it('is the rows', async () => {
    await shop.service
      .post('/rest/v1/customers?select=name')
      .send({ id: 9, name: 'Cy' })
      .expect(201, [{ name: 'Cy' }]);
    await shop.service.delete('/rest/v1/customers?id=eq.9').set('Prefer', 'return=minimal').expect(204, '');
  });

  it('is nothing for a role that may not read, whose refusals give the grant to run', async () => {
    const user = shop.user({ sub: ADA });
    const read = await user.get('/rest/v1/inbox').expect(403);
    expect(read.body.hint).toContain('GRANT SELECT ON "inbox" TO authenticated;');
    const { body } = await user.post('/rest/v1/inbox').send({ body: 'hi' }).expect(403);
    await shop.migrate(body.hint.slice(body.hint.indexOf('GRANT')));
    await user.post('/rest/v1/inbox').send({ body: 'hi' }).expect(201, '');

    const call = await user.get('/rest/v1/rpc/order_count').expect(403);
    await shop.migrate(call.body.hint.slice(call.body.hint.indexOf('GRANT')));
    await user.get('/rest/v1/rpc/order_count').expect(200, '2');
  });
});

describe('every answer', () => {
  it('counts repeated parameters', async () => {
    const path =
      '/rest/v1/products?select=id&select=name&id=gt.1&id=lt.4&or=(id.eq.1,id.gt.1)&or=(id.neq.9)&order=price.desc&order=id';
    await shop.anon.get(path).expect(200, [
      { id: 2, name: 'Ink' },
      { id: 3, name: 'Pad' },
    ]);
  });

  it("carries the schema's version, and lets browsers read it", async () => {
    const { headers } = await shop.anon.get('/rest/v1/products').set('Origin', 'https://app.example');
    expect(headers['x-schema-version']).toMatch(/^[0-9a-f]{64}$/);
    expect(headers['access-control-expose-headers']).toContain('X-Schema-Version');
  });
});
