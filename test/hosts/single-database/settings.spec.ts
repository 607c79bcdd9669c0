import { parseDatabaseUrl } from '@platform/config/database-url';
import type { Environment } from '@platform/config/load-config';
import { readPostgrestConfig } from '@hosts/postgrest-config/read-config';
import { compileRoleClaimKey } from '@hosts/postgrest-config/role-claim-key';
import { createFiles, SECRET } from './fixtures';

const files = createFiles();
afterAll(() => files.remove());

const fromEnv = (env: Environment) => readPostgrestConfig({ env });
const fromFile = (content: string | Buffer, env: Environment = {}) =>
  readPostgrestConfig({ env, configFile: files.write('postgrest.conf', content) });

describe('the config file', () => {
  test('has strings, numbers, flags, comments, groups, imports and substitutions', () => {
    files.write('more.conf', 'db-pool = 3');
    const { options, appSettings, warnings } = fromFile(
      String.raw`# a comment
        db-schemas = "api, caf\u00e9"  # another
        db-plan-enabled = on
        db-aggregates-enabled="true"
        max-rows = 20
        import "more.conf"
        app.settings {
          price = "$$5 # \"net\"\\"
          origin = "$(REGION)/$(db-pool)"
        }`,
      { REGION: 'eu' },
    );
    expect(options).toMatchObject({
      'db-schemas': ['api', 'café'],
      'db-plan-enabled': true,
      'db-aggregates-enabled': true,
      'db-max-rows': 20,
      'db-pool': 3,
    });
    expect(appSettings).toEqual({ 'app.settings.price': '$5 # "net"\\', 'app.settings.origin': 'eu/3' });
    expect(warnings).toEqual([]);
  });

  const text = '\uFEFFdb-anon-role = "zoë"\r\ndb-pool = 2\r\n';
  test.each([
    ['UTF-8 with a mark', Buffer.from(text)],
    ['UTF-16', Buffer.from(text, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(text, 'utf16le').swap16()],
  ])('may be saved as %s', (_name, bytes) => {
    expect(fromFile(bytes).options).toMatchObject({ 'db-anon-role': 'zoë', 'db-pool': 2 });
  });

  test.each([
    ['\ndb-schemas = api', /line 2: db-schemas needs one value/],
    ['db-schemas = “api”', /straight double quotes/],
    ['db-max-rows = 1,000', /line 1: db-max-rows needs one value/],
    ['db-schemas: "api"', /needs =/],
    ['jwt-role-claim-key = "$.role"', /write \$\$/],
    ['db-uri = "$(NOWHERE)"', /NOWHERE\), which is not set/],
    ['[section]', /line 1: write name/],
    ['import "postgrest.conf"', /circle/],
    [Buffer.from('\n\ndb-anon-role = "zoë"', 'latin1'), /line 3: this is not UTF-8/],
  ])('%s is refused', (content, fault) => {
    expect(() => fromFile(content)).toThrow(fault);
  });

  test('may keep the secret and the URI in files of their own', () => {
    const secret = files.write('secret', `${SECRET}\r\n`);
    const uri = files.write('uri', 'postgres://db.example/shop\n');
    const config = fromFile(`jwt-secret = "@${secret}"\ndb-uri = "@${uri}"`);
    expect(config.jwtKeys?.[0]?.key.export().toString()).toBe(SECRET);
    expect(parseDatabaseUrl(config.databaseUrl)).toMatchObject({ host: 'db.example', database: 'shop' });
  });
});

test('the database outranks variables, which outrank the file, and a name outranks its alias', () => {
  const configFile = files.write('ranks.conf', 'db-max-rows = 1\njwt-aud = "f"\ndb-schemas = "f"\ndb-schema = "old"');
  const env = { PGRST_MAX_ROWS: '2', PGRST_JWT_AUD: 'e', PGRST_DB_EXTRA_SEARCH_PATH: '' };
  expect(readPostgrestConfig({ configFile, env }, [['jwt_aud', 'd']]).options).toMatchObject({
    'db-schemas': ['f'],
    'db-max-rows': 2,
    'jwt-aud': 'd',
    'db-extra-search-path': [],
  });
});

test('whatever is not acted on gets a warning', () => {
  const env = {
    PGRST_DB_SHEMAS: 'a',
    PGRST_DB_POOL_AUTOMATIC_RECOVERY: 'false',
    PGRST_DB_URI: 'host=a,b keepalives_count=3',
  };
  expect(readPostgrestConfig({ env }, [['db_pool', '1']]).warnings).toEqual([
    expect.stringMatching(/db-pool cannot be set in the database/),
    expect.stringMatching(/PGRST_DB_SHEMAS .* did you mean db-schemas/),
    expect.stringMatching(/db-pool-automatic-recovery = false is not honoured/),
    expect.stringMatching(/keepalives_count/),
    expect.stringMatching(/several hosts/),
  ]);
});

test.each<[Environment, RegExp]>([
  [{ PGRST_DB_POOL: 'many' }, /db-pool must be a whole number/],
  [{ PGRST_DB_TX_END: 'maybe' }, /db-tx-end must be one of/],
  [{ PGRST_DB_SCHEMAS: 'api,pg_catalog' }, /system schema/],
  [{ PGRST_JWT_SECRET: 'short' }, /at least 32/],
  [{ PGRST_JWT_SECRET: `{"kty": "RSA", "n": "${'A'.repeat(40)}",}` }, /not valid JSON/],
  [{ PGRST_JWT_SECRET: '{"keys": []}' }, /holds no key/],
  [{ PGRST_JWT_SECRET: `${SECRET}!`, PGRST_JWT_SECRET_IS_BASE64: 'true' }, /not base64/],
  [{ PGRST_JWT_ROLE_CLAIM_KEY: 'role' }, /jwt-role-claim-key must be/],
  [{ PGRST_JWT_ROLE_CLAIM_KEY: '$.a[' }, /jwt-role-claim-key must be/],
  [{ PGRST_ADMIN_SERVER_PORT: '3000' }, /must differ/],
  [{ PGRST_SERVER_UNIX_SOCKET_MODE: '400' }, /octal/],
  [{ PGRST_APP_SETTINGS_1ST: 'a' }, /app.settings.1st/],
  [{ PGRST_DB_URI: 'mysql://db' }, /db-uri must look like/],
  [{ PGRST_DB_URI: 'postgres://u:p@ss@db' }, /%40/],
  [{ PGRST_DB_URI: 'host=db sslmode=sure' }, /db-uri has an sslmode/],
  [{ PGRST_DB_URI: 'host=db gssencmode=require' }, /db-uri has a value of gssencmode/],
])('%j stops the start', (env, fault) => {
  expect(() => fromEnv(env)).toThrow(fault);
});

test.each<Environment>([
  { PGRST_DB_URI: "postgresql://web:a%20b+'%40@[::1]:6543/my%20shop" },
  { PGRST_DB_URI: "postgres:///?host=::1&port=6543&user=web&dbname=my%20shop&password=a%20b+'@" },
  { PGRST_DB_URI: String.raw`host=::1 port = 6543 user=web password='a b+\'@' dbname=my\ shop` },
  { PGRST_DB_URI: 'user=web', PGUSER: 'x', PGHOST: '::1', PGPORT: '6543', PGDATABASE: 'my shop', PGPASSWORD: "a b+'@" },
])('%j names one connection', (env) => {
  const address = { host: '::1', port: 6543, user: 'web', password: "a b+'@", database: 'my shop' };
  expect(parseDatabaseUrl(fromEnv(env).databaseUrl)).toMatchObject(address);
});

test.each([
  ['$.app.roles[1]', 'editor'],
  ['$.app.roles[*]', 'reader'],
  ["$['https://a.example/r'].key", '/admin'],
  ["$.app.roles[?(@ == 'editor')]", 'editor'],
  ["$.app.roles[?search(@, '^ed')]", 'editor'],
  ['$.missing', undefined],
  ['.app.roles[1]', 'editor'],
  ['."https://a.example/r".key[1:]', 'admin'],
  ['.app.roles[?(@ != "reader")]', 'editor'],
  ['.app.roles[?(@ ^== "ed")]', 'editor'],
  ['.app.roles[?(@ ==^ "or")]', 'editor'],
  ['.app.roles[?(@ *== "dit")]', 'editor'],
  ['.app.roles[?(@ == "edit")]', undefined],
  ['.constructor', undefined],
])('the role claim key %s finds %s', (path, role) => {
  const claims = { app: { roles: ['reader', 'editor'] }, 'https://a.example/r': { key: '/admin' } };
  expect(compileRoleClaimKey(path)(claims)).toBe(role);
});

test("what db-uri and libpq's variables demand of the server reaches the connection", () => {
  const env = { PGRST_DB_URI: 'host=db hostaddr=192.0.2.1 channel_binding=require', PGTARGETSESSIONATTRS: 'primary' };
  expect(parseDatabaseUrl(fromEnv(env).databaseUrl)).toMatchObject({
    host: '192.0.2.1',
    ssl: { servername: 'db' },
    demands: { channelBinding: true, session: 'primary' },
  });
});
