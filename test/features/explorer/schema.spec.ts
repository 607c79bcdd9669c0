import { type Agent, startApp, type TestApp, type TestProject } from '../../support';
import { createShop } from './shop';

interface Named {
  name: string;
  [field: string]: unknown;
}
interface Description {
  tables: (Named & Record<'columns' | 'indexes', Named[]>)[];
  functions: Named[];
}

let app: TestApp;
let shop: TestProject;

beforeAll(async () => {
  app = await startApp();
  shop = await createShop(app);
});
afterAll(() => app.close());

async function describeAs(agent: Agent) {
  const { tables, functions } = (await agent.get('/rest/v1/schema').expect(200)).body as Description;
  const actions = Object.fromEntries(tables.map((table) => [table.name, table.actions]));
  return { actions, functions, table: (name: string) => tables.find((table) => table.name === name)! };
}

const names = (items: Named[]) => items.map(({ name }) => name);

describe('GET /rest/v1/schema', () => {
  it('describes columns, keys, indexes and functions', async () => {
    const { table, functions } = await describeAs(shop.service);
    expect(table('orders')).toMatchObject({
      kind: 'table',
      primaryKey: ['id'],
      columns: [
        { name: 'id', type: 'integer', nullable: false, hasDefault: true },
        { name: 'customer_id', type: 'bigint', nullable: true, hasDefault: false },
        { name: 'entry' },
        { name: 'status', enum: ['new', 'paid'], default: `'new'::${shop.schema}.status` },
        { name: 'tags', type: 'text[]' },
        { name: 'total', type: 'numeric(10,2)', actions: ['read', 'create', 'update'] },
        { name: 'doubled', generated: true, actions: ['read'] },
      ],
      foreignKeys: [
        { columns: ['customer_id'], references: { table: 'customers', columns: ['id'] } },
        { columns: ['entry'], references: { table: 'secret_ledger', columns: ['id'] } },
      ],
    });
    expect(table('customers').indexes).toContainEqual(
      expect.objectContaining({ name: 'customers_best', method: 'btree', predicate: '(secret_score > 5)' }),
    );
    expect(table('order_totals')).toMatchObject({ kind: 'view', actions: ['read'] });
    expect(names(functions)).toEqual(['add', 'add', 'latest_entries', 'secret_sum', 'touch']);
  });

  it('says nothing of what the caller may not use, through any key, index, default or result', async () => {
    for (const agent of [shop.anon, shop.user()]) {
      expect((await agent.get('/rest/v1/schema').expect(200)).text).not.toMatch(/secret|order_totals/);
    }
    const { table, functions } = await describeAs(shop.anon);
    expect(names(table('customers').columns)).toEqual(['id', 'name']);
    expect(names(table('customers').indexes)).toEqual(['customers_by_name', 'customers_pkey']);
    expect(table('orders').embeds).toEqual([{ name: 'customers', table: 'customers', kind: 'many-to-one' }]);
    expect(functions).toMatchObject([
      { name: 'add', parameters: [{ required: true }, { required: false }], returns: { type: 'integer' } },
      { name: 'latest_entries', returns: { kind: 'row', set: true, columns: [{ name: 'id' }] } },
    ]);
  });

  it('offers an anonymous caller writes only under anonWrites', async () => {
    expect((await describeAs(shop.anon)).actions).toEqual({ customers: ['read'], orders: ['read'] });
    expect((await describeAs(shop.user())).actions).toMatchObject({ feedback: ['create'], orders: ['read', 'create'] });

    const open = await describeAs((await createShop(app, { settings: { anonWrites: true } })).anon);
    expect(open.actions.orders).toEqual(['read', 'create']);
    expect(names(open.functions)).toContain('touch');
  });

  it("keeps to a custom key's permission map", async () => {
    const permissions = { orders: ['read', 'delete'], touch: ['execute'] };
    const created = await app.admin.post(`/admin/v1/projects/${shop.id}/keys`).send({ role: 'custom', permissions });
    const { actions, table, functions } = await describeAs(shop.withKey((created.body as { key: string }).key));
    expect(actions).toEqual({ orders: ['read', 'delete'] });
    expect(table('orders')).toMatchObject({ foreignKeys: [], embeds: [] });
    expect(names(functions)).toEqual(['touch']);
  });

  it("follows a migration at once, and leaves a neighbour's tables out", async () => {
    const project = await app.createProject();
    const before = await project.service.get('/rest/v1/schema');
    await project.migrate('create table notes (id int)');
    const after = await project.service.get('/rest/v1/schema');
    expect(names((after.body as Description).tables)).toEqual(['notes']);
    expect(after.headers['x-schema-version']).toMatch(/^[0-9a-f]{64}$/);
    expect(after.headers['x-schema-version']).not.toBe(before.headers['x-schema-version']);
  });

  it('needs a key, and takes only its own profile', async () => {
    await app.http.get('/rest/v1/schema').expect(401);
    await shop.anon.get('/rest/v1/schema').set('Accept-Profile', 'public').expect(200);
    const refused = await shop.anon.get('/rest/v1/schema').set('Accept-Profile', 'pg_catalog').expect(406);
    expect(refused.body).toMatchObject({ code: 'PGRST106' });
  });
});
