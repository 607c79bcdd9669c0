import { startApp, type TestApp, type TestProject } from '../../support';

let app: TestApp;
let project: TestProject;
beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({
    sql: `create table sales (id int primary key, status text, amount int, cursor text);
      insert into sales values (1, 'paid', 10), (2, 'paid', 20), (3, 'open', 4), (4, 'open', 4), (5, null, 9)`,
  });
});
afterAll(() => app.close());

const query = (document: object) => project.service.post('/rest/v1/_query').send({ from: 'sales', ...document });
const total = { total: { column: 'amount', aggregate: 'sum' } };

test.each([
  [{ select: ['status'], distinct: true, order: [{ column: 'status' }] }, 'select=status&distinct=true&order=status'],
  [{ select: ['id'], distinct: ['status'] }, 'select=id&distinct=status'],
  [
    { select: ['status', total], having: { total: { $gt: 8 }, '*': { aggregate: 'count', $gte: 2 } } },
    'select=status,total:amount.sum()&having=(total.gt.8,count().gte.2)',
  ],
  [
    { select: ['status'], group: ['status'], order: [{ column: 'amount', aggregate: 'sum', direction: 'desc' }] },
    'select=status&order=amount.sum().desc',
  ],
])('%j answers as its URL does', async (document, url) => {
  const twin = await project.service.get(`/rest/v1/sales?${url}`).expect(200);
  expect(twin.body).not.toEqual([]);
  expect((await query(document)).body).toEqual(twin.body);
});

test('pages a table that has a column named cursor', async () => {
  const document = { select: ['id'], order: [{ column: 'status', direction: 'desc' }], limit: 3 };
  const first = await query({ ...document, cursor: '' });
  const last = await query({ ...document, cursor: first.get('Rowgate-Next-Cursor') });
  expect([...first.body, ...last.body].map(({ id }) => id)).toEqual([2, 1, 4, 3, 5]);
  expect(last.get('Rowgate-Next-Cursor')).toBeUndefined();
});

test('an operation of a transaction gives its next cursor', async () => {
  const operation = { from: 'sales', select: ['id'], limit: 4 };
  const { body } = await project.service
    .post('/rest/v1/_transaction')
    .send({ operations: [{ ...operation, cursor: '' }] });
  expect((await query({ ...operation, cursor: body.results[0].cursor })).body).toEqual([{ id: 5 }]);
});

test("a permission map covers a page's embeds", async () => {
  await project.migrate(
    'create table refunds (id int primary key, sale_id int references sales); insert into refunds values (1), (2)',
  );
  const { body } = await app.admin
    .post(`/admin/v1/projects/${project.id}/keys`)
    .send({ role: 'custom', permissions: { refunds: ['read'] } });
  const narrow = project.withKey(body.key);
  expect((await narrow.get('/rest/v1/refunds?limit=1&cursor=')).get('Rowgate-Next-Cursor')).toBeDefined();
  await narrow.get('/rest/v1/refunds?select=sales(id)&limit=1&cursor=').expect(403);
  await narrow.get('/rest/v1/refunds?select=id,sales!inner()&sales.having=(count().gt.0)').expect(403);
});

test('refuses an aggregate in where, and names the path of a bad distinct', async () => {
  expect((await query({ where: { amount: { aggregate: 'sum', $gt: 1 } } }).expect(400)).body.code).toBe('RG730');
  expect((await query({ distinct: 'status' }).expect(400)).body.message).toContain('distinct');
});
