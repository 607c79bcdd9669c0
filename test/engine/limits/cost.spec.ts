import { startApp, type TestApp, type TestProject } from '../../support';
import { SHOP } from './helpers';

let server: TestApp;
let project: TestProject;

beforeAll(async () => {
  server = await startApp();
  project = await server.createProject({ sql: SHOP });
});
afterAll(() => server.close());

const configure = (settings: object) =>
  server.admin
    .patch(`/admin/v1/projects/${project.id}`)
    .send({ settings: { maxCost: null, maxPlannedRows: null, plans: true, ...settings } })
    .expect(200);
const get = (query: string) => project.service.get(`/rest/v1/items?${query}`);
const post = (route: string, body: object) => project.service.post(`/rest/v1/${route}`).send(body);

test('rows count after the limit, and a small limit does not vouch for a large one', async () => {
  await configure({ maxPlannedRows: 500 });
  await get('limit=500').expect(200);
  const { body } = await get('limit=501').expect(422);
  expect(body).toMatchObject({ code: 'RG606', message: expect.stringMatching(/501 .* maxPlannedRows limit of 500/) });
  await get('').expect(422);
  await get('select=count()').expect(200);
});

test('maxRows bounds the planned rows, but not those of a stream that it does not cut', async () => {
  await configure({ maxPlannedRows: 1000 });
  await get('').expect(200);
  await get('').accept('application/x-ndjson').expect(422);
  await get('limit=10').accept('application/x-ndjson').expect(200);
});

test('a dear read is refused on every route, and a write is not', async () => {
  await configure({ maxCost: 30 });
  const dear = { from: 'items', where: { name: { $eq: 'none' } } };
  await get('id=eq.1').expect(200);
  await get('name=eq.none').expect(422);
  await get('limit=1&offset=1').expect(200);
  await get('limit=1&offset=4000').expect(422);
  await post('_query', dear).expect(422);
  const { body } = await post('_transaction', {
    operations: [{ type: 'insert', from: 'orders', values: {} }, dear],
  }).expect(422);
  expect(body).toMatchObject({ code: 'RG606', details: { operation: 1 } });
  await project.service.get('/rest/v1/orders?limit=1').expect(200, []);
  await project.service.delete('/rest/v1/items?name=eq.none').expect(200);
});

test('its plan may be seen, but not analyzed', async () => {
  await configure({ maxCost: 30 });
  await get('name=eq.none').accept('application/vnd.pgrst.plan+json').expect(200);
  await get('name=eq.none').accept('application/vnd.pgrst.plan+json; options=analyze').expect(422);
});

test('a pass is remembered by shape until the settings change, and a refusal is not', async () => {
  await configure({ maxPlannedRows: 100 });
  await get('id=gt.0').expect(422);
  await get('id=gt.4990').expect(200);
  await get('id=gt.0').expect(200);
  await configure({ maxPlannedRows: 99 });
  await get('id=gt.0').expect(422);
});

test('a fault that planning finds is the usual error', async () => {
  await configure({ maxCost: 30 });
  expect((await get('id=eq.abc').expect(400)).body.code).toBe('22P02');
});

test('100 embeds are answered, and the planner is given only the first few to reorder', async () => {
  await configure({});
  await project.service.post('/rest/v1/orders').send({ item_id: 3 }).expect(201);
  const names = Array.from({ length: 100 }, (_, index) => `a${index}`);
  const path = `/rest/v1/orders?select=${names.map((name) => `${name}:items(id)`).join()}`;
  await project.service.get(path).expect(200, [Object.fromEntries(names.map((name) => [name, { id: 3 }]))]);
  const { text } = await project.service.get(path).accept('application/vnd.pgrst.plan+json');
  // A fenced embed can only be looked up row by row.
  expect(text.match(/"Nested Loop"/g)?.length).toBeGreaterThanOrEqual(88);
});
