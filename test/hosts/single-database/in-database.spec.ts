import { eventually } from '../../support';
import { bearer, createFiles, createFixture, type Fixture } from './fixtures';

const files = createFiles();
let fixture: Fixture;
let login: string;

beforeAll(async () => {
  fixture = await createFixture();
  login = fixture.roles.login;
});
afterEach(async () => {
  await fixture.stopAll();
  await sql(`alter role ${login} login; alter role ${login} reset all;
    alter role ${login} in database ${fixture.database.name} reset all`);
});
afterAll(async () => {
  files.remove();
  await fixture.close();
});

type Server = Awaited<ReturnType<Fixture['start']>>;

const sql = (text: string) => fixture.database.query(text);
const rowCount = async ({ http }: Server) => (await http.get('/numbers').expect(200)).body.length;
const setting = async ({ http }: Server, name: string, headers = {}) =>
  (await http.get('/rpc/setting').query({ name }).set(headers).expect(200)).body;

test("the login's settings outrank variables, unless db-config is off", async () => {
  await sql(`alter role ${login} in database ${fixture.database.name} set pgrst.db_max_rows = 2;
    alter role ${login} set pgrst.db_max_rows = 3`);
  expect(await rowCount(await fixture.start({ PGRST_DB_MAX_ROWS: '4' }))).toBe(2);
  expect(await rowCount(await fixture.start({ PGRST_DB_MAX_ROWS: '4', PGRST_DB_CONFIG: 'false' }))).toBe(4);
});

test('db-pre-config outranks both, and leaves nothing in the session', async () => {
  const secret = 'from the database, and long enough too';
  await sql(`alter role ${login} set pgrst.db_max_rows = 3;
    create function other.configure() returns void language sql as $$
      select set_config('pgrst.db_max_rows', '', true), set_config('pgrst.jwt_secret', '${secret}', false) $$`);
  const server = await fixture.start({ PGRST_DB_PRE_CONFIG: 'other.configure', PGRST_DB_POOL: '1' });
  expect(await rowCount(server)).toBe(5);
  expect(await setting(server, 'pgrst.jwt_secret', bearer({}, secret))).toBe('');
  await server.http.get('/numbers').set(bearer({})).expect(401);
});

test("app settings and a role's own apply to its requests, without those that the login may not set", async () => {
  const { member } = fixture.roles;
  await sql(`alter role ${member} set work_mem = '5123kB'; alter role ${member} set shop.plan = 'a=b';
    alter role ${member} set log_min_duration_statement = 12345`);
  const server = await fixture.start({ PGRST_APP_SETTINGS_REGION: 'eu', PGRST_DB_POOL: '1' });
  const asMember = bearer({ role: member });
  expect(await setting(server, 'app.settings.region')).toBe('eu');
  expect(await setting(server, 'work_mem', asMember)).toBe('5123kB');
  expect(await setting(server, 'shop.plan', asMember)).toBe('a=b');
  expect(await setting(server, 'log_min_duration_statement', asMember)).not.toBe('12345ms');
  expect(await setting(server, 'work_mem')).not.toBe('5123kB');
});

test("a role's isolation level applies, and so does a privileged setting that the login was granted", async () => {
  const { member } = fixture.roles;
  const { rowCount: hasGrants } = await sql(`select where current_setting('server_version_num')::int >= 150000`);
  await sql(`alter role ${member} set default_transaction_isolation = 'serializable';
    alter role ${member} set log_temp_files = '321kB'`);
  if (hasGrants) await sql(`grant set on parameter log_temp_files to ${login}`);
  const server = await fixture.start();
  expect(await setting(server, 'transaction_isolation', bearer({ role: member }))).toBe('serializable');
  expect(await setting(server, 'log_temp_files', bearer({ role: member }))).toBe(hasGrants ? '321kB' : '-1');
});

test('db-pre-request runs before each request', async () => {
  await sql(`create function other.screen() returns void language plpgsql as $$ begin
    if current_setting('request.jwt.claims')::json ->> 'sub' = 'banned' then raise 'Go away'; end if; end $$`);
  const { http } = await fixture.start({ PGRST_DB_PRE_REQUEST: 'other.screen' });
  await http.get('/numbers').expect(200);
  expect(
    (
      await http
        .get('/numbers')
        .set(bearer({ sub: 'banned' }))
        .expect(400)
    ).body.message,
  ).toBe('Go away');
});

test('a notice on db-channel reloads the file, the settings in the database and the schema', async () => {
  const file = files.write('reload.conf', 'db-channel = "Shop news"');
  const server = await fixture.start({}, file);
  const token = bearer({});
  await server.http.get('/numbers').set(token).expect(200);

  files.write('reload.conf', 'db-channel = "Shop news"\nserver-trace-header = "X-Trace"');
  await sql(`alter role ${login} set pgrst.jwt_secret = '${'n'.repeat(32)}'; notify "Shop news", 'reload config'`);
  await eventually(() => server.http.get('/numbers').set(token).set('X-Trace', 't').expect(401).expect('X-Trace', 't'));

  await sql(`create view other.fresh as select 1 as n; alter role ${login} set pgrst.db_schemas = 'other';
    notify "Shop news"`);
  await eventually(() => server.http.get('/fresh').expect(200));
  await server.http.get('/numbers').expect(404);
});

test('requests get 503 until the database lets the configuration be read', async () => {
  await sql(`alter role ${login} nologin; alter role ${login} set pgrst.db_max_rows = 1`);
  const server = await fixture.boot({ PGRST_DB_CHANNEL_ENABLED: 'false' });
  expect((await server.http.get('/numbers').expect(503)).body.code).toBe('PGRST002');
  await server.admin.get('/live').expect(200);
  await server.admin.get('/ready').expect(503);
  await server.admin.get('/schema_cache').expect(503);

  await sql(`alter role ${login} login`);
  await eventually(() => server.admin.get('/ready').expect(200));
  expect(await rowCount(server)).toBe(1);
});
