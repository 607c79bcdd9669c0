import {
  ADMIN_TOKEN,
  apiClient,
  createDatabase,
  ensureBuilt,
  eventually,
  startProcess,
  type TestDatabase,
  type TestProcess,
} from '../../support';

ensureBuilt();

const SECRET = 'hunter2secret';

let database: TestDatabase;
let running: TestProcess | undefined;

beforeAll(async () => {
  database = await createDatabase();
  await database.query('create schema rowgate_logs; create table rowgate_logs.items (id int)');
});
afterEach(() => running?.stop());
afterAll(() => database.drop());

async function stopAndRead(server: TestProcess) {
  const { stdout, stderr } = await server.stop();
  const lines = stdout
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
  return { all: stdout + stderr, lines, about: (id: string) => lines.filter(({ requestId }) => requestId === id) };
}

test('at its most talkative, the log has ids and audit lines, and no key, token or value', async () => {
  running = startProcess({ DATABASE_URL: database.url, ADMIN_TOKEN, LOG_LEVEL: 'trace' });
  const { http, admin, createProject } = apiClient(await running.ready());
  const project = await createProject({
    sql: `create table notes (id int primary key, body text unique);
      create function fail(why text) returns int language plpgsql as $$ begin raise '%', why using errcode = 'XX000'; end $$`,
  });
  const { service, keys } = project;
  const token = project.token({ email: SECRET });
  const id = (name: string) => ({ 'X-Request-Id': name });

  await service.post('/rest/v1/notes').set(id('write')).send({ id: 1, body: SECRET }).expect(201);
  await service.post('/rest/v1/notes').set(id('conflict')).send({ id: 2, body: SECRET }).expect(409);
  await service.post('/rest/v1/rpc/fail').set(id('failure')).send({ why: SECRET }).expect(500);
  await service.get(`/rest/v1/notes?body=eq.${SECRET}`).expect(200);
  await service.get(`/rest/v1/notes?id=eq.${SECRET}`).expect(400);
  await service.get(`/rest/v1/notes&body=eq.${SECRET}`).expect(404);
  await service.get(`/rest/v1/${keys.anon}`).expect(404);
  await service.get('/rest/v1/notes').set('Cookie', `sb-access-token=${token}`).expect(403);
  await http.get(`/${SECRET}?apikey=${keys.service}`).expect(404);
  await service
    .post('/rest/v1/sql')
    .set(id('sql'))
    .send({ query: `select '${SECRET}'::int` })
    .expect(400);
  await project.anon.post('/rest/v1/sql').set(id('anon-sql')).send({ query: 'select 1' }).expect(403);
  const path = `/admin/v1/projects/${project.id}`;
  await http.delete(path).set(id('stranger')).auth(SECRET, { type: 'bearer' }).expect(401);
  await admin
    .post(`${path}/migrations`)
    .set(id('bad'))
    .send({ name: 'bad', sql: `select '${SECRET}'::int` })
    .expect(400);

  const { all, lines, about } = await stopAndRead(running);
  for (const secret of [SECRET, ADMIN_TOKEN, keys.anon, keys.service, token, project.secret]) {
    expect(all).not.toContain(secret);
  }
  const projectId = project.id;
  // Below the default level, which therefore leaves it out.
  expect(about('write')).toMatchObject([
    { level: 'debug', route: '/rest/v1/:name', target: 'notes', status: 201, projectId },
  ]);
  expect(about('conflict')).toMatchObject([{ level: 'warn', code: '23505' }]);
  expect(about('failure')).toMatchObject([{ level: 'error', status: 500 }]);
  expect(about('sql').map(({ audit }) => audit)).toEqual(['sql.run', undefined]);
  expect(about('anon-sql')).toMatchObject([{ audit: 'sql.refused', projectId }]);
  expect(about('stranger')).toMatchObject([
    { audit: 'admin.refused', method: 'DELETE', code: 'RG303', projectId, address: '127.0.0.1' },
  ]);
  expect(about('bad')).toMatchObject([{ audit: 'admin.refused', status: 400 }]);
  expect(lines).toContainEqual(expect.objectContaining({ level: 'info', audit: 'project.create', projectId }));
});

test('in single-database mode, log-level picks the requests and log-query adds their statements', async () => {
  running = startProcess({
    PGRST_DB_URI: database.url,
    PGRST_DB_SCHEMAS: 'rowgate_logs',
    PGRST_DB_ANON_ROLE: new URL(database.url).username,
    PGRST_SERVER_HOST: '127.0.0.1',
    PGRST_SERVER_PORT: '0',
    PGRST_LOG_LEVEL: 'warn',
    PGRST_LOG_QUERY: 'true',
  });
  const { http } = apiClient(await running.ready());
  await eventually(async () => (await http.get('/items?id=eq.1').set('X-Request-Id', 'probe')).status === 200);
  await http.get('/items?id=eq.1').set('X-Request-Id', 'fine').expect(200);
  await http.get(`/items?id=eq.${SECRET}`).set('X-Request-Id', 'wrong').expect(400);

  const { all, about } = await stopAndRead(running);
  expect(about('fine')).toEqual([]);
  expect(about('wrong')).toMatchObject([{ status: 400, statements: [expect.stringMatching(/"items".*\$1/s)] }]);
  expect(all).not.toContain(SECRET);
});
