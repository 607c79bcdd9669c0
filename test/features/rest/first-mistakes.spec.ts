import { startApp, type TestApp, type TestProject } from '../../support';

let app: TestApp;
let project: TestProject;
beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({
    sql: 'create table notes (id int); create function one(id int) returns int return 1',
  });
});
afterAll(() => app.close());

const get = (path: string) => app.http.get(path).set('apikey', project.keys.service);

test.each(['/notes', '/rest/v1/notes/1'])('%s is told where tables and rows are', async (path) => {
  expect((await get(path).expect(404)).body.hint).toContain('/rest/v1/{table}?id=eq.1');
});

test.each([
  ['id=1', 'Found "1" at the start.'],
  ['id=in.1', 'Found "1" after "in.".'],
  ['id=', 'The value is empty.'],
])('the filter %s is shown what was found', async (filter, details) => {
  expect((await get(`/rest/v1/notes?${filter}`).expect(400)).body.details).toBe(details);
});

test('two different keys are not taken for a bad token', async () => {
  const { body } = await get('/rest/v1/notes').auth(project.keys.anon, { type: 'bearer' }).expect(401);
  expect(body.message).toContain('different API keys');
});

test.each([
  ['notes', '{"id": 1}'],
  ['notes', '[\n  {"id": 1}]'],
  ['rpc/one', '{"id": 1}'],
])('JSON sent to %s as a form is told its type: %j', async (path, json) => {
  const request = app.http.post(`/rest/v1/${path}`).set('apikey', project.keys.service).type('form');
  expect((await request.send(json).expect(400)).body.hint).toBe('Send Content-Type: application/json.');
});

test.each([
  [{}, '$.name: is required'],
  [{ name: 1 }, '$.name: expected a value of type string'],
  [{ name: 'A', tier: 'gold' }, '$.tier: expected one of free, pro, enterprise'],
  [{ name: 'A', settings: { maxrows: 1 } }, '$.settings: unknown field "maxrows"; expected one of defaultReturn,'],
])('the project %j is told what to send', async (document, message) => {
  const request = app.http.post('/admin/v1/projects').auth(app.adminToken, { type: 'bearer' });
  expect((await request.send(document).expect(400)).body.message).toContain(message);
});
