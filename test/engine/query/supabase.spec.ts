import { createClient } from '@supabase/supabase-js';
import WebSocket from 'ws';
import { startApp, type TestApp, type TestProject } from '../../support';
import { ADA, BOB, SHOP } from './shop';

let server: TestApp;
let shop: TestProject;

beforeAll(async () => {
  server = await startApp();
  shop = await server.createProject({
    sql: `${SHOP}
      create table reports (body text);
      alter table reports enable row level security;
      create policy write_only on reports for insert to authenticated with check (true);
      grant select, insert on reports to authenticated;
      grant execute on function order_count to authenticated;`,
  });
});
afterAll(() => server.close());

function client(sub?: string) {
  return createClient(server.url, shop.keys.anon, {
    realtime: { transport: WebSocket as never },
    auth: { persistSession: false, autoRefreshToken: false },
    accessToken: sub === undefined ? undefined : () => Promise.resolve(shop.token({ sub })),
  });
}

describe('supabase-js', () => {
  it('reads with the anon key alone', async () => {
    const { data, count } = await client()
      .from('products')
      .select('name', { count: 'exact' })
      .in('name', ['Pen', 'Ink'])
      .order('price', { ascending: false })
      .range(0, 0);
    expect({ data, count }).toEqual({ data: [{ name: 'Ink' }], count: 2 });
    expect((await client().from('orders').select()).error?.code).toBe('42501');
  });

  it("embeds within the user's own rows", async () => {
    const { data } = await client(BOB).from('orders').select('id, customer(name), products(name)');
    expect(data).toEqual([{ id: 3, customer: { name: 'Bob' }, products: [{ name: 'Pen' }] }]);
    const customers = await client(BOB).from('customers').select('name, orders(id)').order('id');
    expect(customers.data).toEqual([
      { name: 'Ada', orders: [] },
      { name: 'Bob', orders: [{ id: 3 }] },
    ]);
    expect((await client(ADA).rpc('order_count')).data).toBe(2);
  });

  it('writes under RLS', async () => {
    const orders = () => client(ADA).from('orders');
    const { data: created } = await orders().insert({ customer_id: 1 }).select().single();
    expect(created).toMatchObject({ owner: ADA, status: 'open' });
    expect((await orders().insert({ owner: BOB })).error?.code).toBe('42501');
    expect((await orders().update({ status: 'paid' }).eq('id', 3).select()).data).toEqual([]);
    expect(
      (
        await orders()
          .upsert([{ id: created.id, status: 'paid' }])
          .select('status')
      ).data,
    ).toEqual([{ status: 'paid' }]);
    expect((await orders().delete({ count: 'exact' }).eq('id', created.id)).count).toBe(1);
    expect(await orders().select().eq('id', created.id).maybeSingle()).toMatchObject({ data: null, error: null });
  });

  it('writes a row that it may not read back', async () => {
    expect(await client(ADA).from('reports').insert({ body: 'hidden' })).toMatchObject({ status: 201, error: null });
    await shop.service.get('/rest/v1/reports').expect([{ body: 'hidden' }]);
  });
});
