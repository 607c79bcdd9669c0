import { createClient } from '../../../libs/client';
import { startApp, type TestApp, type TestProject } from '../../support';
import { SCHEMA } from './schema';

let app: TestApp;
let project: TestProject;
beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({ sql: SCHEMA });
});
afterAll(() => app.close());

const service = () => createClient(app.url, project.keys.service);

async function collect<Page>(pages: AsyncIterable<Page>) {
  const all = [];
  for await (const page of pages) all.push(page);
  return all;
}

test('reads with filters and embeds', async () => {
  const { data, error } = await createClient(`${app.url}/rest/v1/`, project.keys.anon)
    .from('orders')
    .select('id, total, customer(name, email)')
    .eq('status', 'active')
    .order('total', { ascending: false })
    .limit(1);
  expect([data, error]).toEqual([[{ id: 5, total: 5, customer: { name: 'Ann', email: 'ann@example.com' } }], null]);
});

test('a write gives its rows back without select', async () => {
  const todos = createClient(app.url, project.keys.anon, { accessToken: project.token() }).from('todos');
  const row = { id: '123', title: 'Buy groceries', status: 'pending' };
  expect((await todos.insert({ title: row.title, status: 'pending' })).data).toEqual([row]);
  expect((await todos.update({ status: 'archived' }).eq('id', '123')).data).toEqual([{ ...row, status: 'archived' }]);
  await todos.delete().eq('status', 'archived').throwOnError();
  expect((await todos.select()).data).toEqual([]);
});

test('asks for the token before each request', async () => {
  const tokens = [project.token({ sub: 'ann' }), project.token({ sub: 'bob' }), null];
  const client = createClient(app.url, project.keys.anon, { accessToken: () => Promise.resolve(tokens.shift()) });
  expect([(await client.rpc('whoami')).data, (await client.rpc('whoami')).data]).toEqual(['ann', 'bob']);
  expect((await client.from('todos').select()).error?.code).toBe('42501');
});

test('reaches a table of any name', async () => {
  expect(await service().from('a"; b/?').select()).toMatchObject({ data: [], error: null });
});

test('query gives rows and a count', async () => {
  const order = [{ column: 'id' }];
  const answer = await service().query({ from: 'orders', select: ['id'], order, limit: 1, $meta: { count: 'exact' } });
  expect(answer).toMatchObject({ data: [{ id: 1 }], count: 5 });
});

test('transaction passes rows on, and undoes all on a failure', async () => {
  const client = service();
  const customer = (id: number) =>
    ({ type: 'insert', from: 'customer', values: { id, name: 'Bob' }, select: ['name'] }) as const;
  const { data } = await client.transaction(
    [customer(2), { type: 'insert', from: 'todos', values: { id: 't' }, refs: { title: '0.name' }, select: ['title'] }],
    { isolation: 'repeatable read' },
  );
  expect(data?.results[1]?.data).toEqual([{ title: 'Bob' }]);
  expect((await client.transaction([customer(3), customer(1)])).error?.code).toBe('23505');
  expect((await client.from('customer').select().eq('id', 3)).data).toEqual([]);
});

test('sql binds its parameters, and needs a service key', async () => {
  const { data } = await service().sql('select id from orders where total = $1', [2]);
  expect(data).toEqual({ columns: ['id'], rows: [{ id: 2 }], affected_rows: null });
  expect((await createClient(app.url, project.keys.anon).sql('select 1')).status).toBe(403);
});

test('vectorSearch gives the nearest rows', async () => {
  const search = { table: 'orders', column: 'spot', vector: [2, 1], metric: 'l2', limit: 1, select: ['id'] } as const;
  expect((await service().vectorSearch(search)).data).toEqual([{ id: 2, _distance: 1 }]);
});

test('pages follows a chain, a function and a JSON query to the end', async () => {
  const client = service();
  const expected = [[1, 2], [3, 4], [5]].map((page) => page.map((id) => ({ id })));
  expect(await collect(client.pages(client.from('orders').select('id').limit(2)))).toEqual(expected);
  expect(await collect(client.pages(client.rpc('orders_over').select('id').limit(2)))).toEqual(expected);
  expect(await collect(client.pages(client.query({ from: 'orders', select: ['id'], limit: 2 })))).toEqual(expected);
  await expect(collect(client.pages(client.from('nothing').select()))).rejects.toMatchObject({ code: 'PGRST205' });
});
