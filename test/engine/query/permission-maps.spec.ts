import { startApp, type TestApp, type TestProject } from '../../support';
import { SHOP } from './shop';

let server: TestApp;
let shop: TestProject;

beforeAll(async () => {
  server = await startApp();
  shop = await server.createProject({ sql: SHOP });
});
afterAll(() => server.close());

async function keyWith(permissions: Record<string, string[]>) {
  const { body } = await server.admin
    .post(`/admin/v1/projects/${shop.id}/keys`)
    .send({ role: 'custom', permissions })
    .expect(201);
  return shop.withKey(body.key);
}

describe('a permission map', () => {
  it.each([
    'customers',
    'orders?select=customers(name)',
    'orders?select=id,customer!inner()&customer.name=eq.Ada',
    'orders?select=id,customers()&customers=is.null',
    'orders?select=id,customers()&order=customers(name)',
    'orders?select=...customers(name)',
    'orders?select=products(name)',
    'products?select=label',
    'products?label=like.P*',
    'products?order=label',
    'rpc/order_count',
  ])('covers %s, even after a service key warmed its plan', async (path) => {
    const key = await keyWith({ orders: ['read'], products: ['read'] });
    await shop.service.get(`/rest/v1/${path}`).expect(200);
    expect((await key.get(`/rest/v1/${path}`).expect(403)).body.code).toBe('RG202');
  });

  it('allows what it names', async () => {
    const key = await keyWith({
      orders: ['read'],
      products: ['read'],
      lines: ['read'],
      label: ['execute'],
      order_count: ['execute'],
    });
    await key
      .get('/rest/v1/orders?select=products(label)&id=eq.2')
      .expect(200, [{ products: [{ label: 'Pad at 3' }] }]);
    await key.get('/rest/v1/rpc/order_count').expect(200, '3');
    await key.delete('/rest/v1/orders?id=eq.1').expect(403);
  });

  it('returns no rows to a key that may only write', async () => {
    const key = await keyWith({ customers: ['create'] });
    await key.post('/rest/v1/customers').send({ id: 5, name: 'Di' }).expect(201, '');
    await key.post('/rest/v1/customers').set('Prefer', 'return=representation').send({ id: 6, name: 'Ed' }).expect(403);
    await key
      .post('/rest/v1/customers')
      .set('Prefer', 'resolution=merge-duplicates')
      .send({ id: 5, name: 'X' })
      .expect(403);
    await key.put('/rest/v1/customers?id=eq.5').send({ id: 5, name: 'X' }).expect(403);
    await shop.service.get('/rest/v1/customers?select=name&id=gte.5').expect([{ name: 'Di' }]);
  });

  it('lets a key that may not read pick rows by primary key alone', async () => {
    const key = await keyWith({ customers: ['update'] });
    await key.patch('/rest/v1/customers?id=in.(2)').send({ email: 'bob@example.com' }).expect(204);
    await key.patch('/rest/v1/customers?email=like.a*').send({ name: 'X' }).expect(403);
  });

  it('suggests only what the key may see', async () => {
    const key = await keyWith({ orders: ['read'] });
    expect((await key.get('/rest/v1/order').expect(404)).body.hint).toContain('orders');
    expect((await key.get('/rest/v1/product').expect(404)).body.hint).toBeNull();
  });
});
