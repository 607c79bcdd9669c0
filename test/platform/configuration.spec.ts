import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig, parseVariables } from '@platform/config/load-config';
import { VARIABLE_NAMES } from '@platform/config/variables';
import { ROOT } from '../support';

describe('configuration', () => {
  it('is private and embedded by default', () => {
    const defaults = parseVariables({});
    expect(defaults).toMatchObject({ host: '127.0.0.1', port: 3000, dataDir: '.rowgate', poolSize: 10 });
    expect(defaults.databaseUrl).toBeUndefined();
  });

  it('ignores case, stray spaces and empty values', () => {
    const env = { PORT: ' 8080\r', POOL_SIZE: '1', PREPARED_STATEMENTS: 'False', LOG_LEVEL: 'WARN', HOST: '' };
    expect(parseVariables(env)).toMatchObject({
      port: 8080,
      poolSize: 1,
      preparedStatements: false,
      logLevel: 'warn',
      host: '127.0.0.1',
    });
  });

  it.each([
    ['PORT', '65536'],
    ['PORT', '80a'],
    ['PORT', '0x50'],
    ['POOL_SIZE', '-1'],
    ['POOL_TIMEOUT_MS', '1.500'],
    ['HOST', 'localhost:3000'],
    ['PREPARED_STATEMENTS', 'maybe'],
    ['LOG_LEVEL', 'loud'],
    ['ADMIN_TOKEN', 'hunter2'],
    ['ADMIN_TOKEN', `hunter2 ${'x'.repeat(32)}`],
    ['REDIS_URL', 'http://:hunter2@localhost'],
    ['REDIS_URL', 'redis+sentinel://:hunter2@a,b'],
    ['REDIS_URL', 'redis+sentinel://:hunter2@a:port/main'],
    ['REDIS_URL', 'redis+sentinel://:hunter2%@a/main'],
    ['REDIS_URL', 'redis+sentinel://a/main?password=hunter2'],
    ['REDIS_URL', 'redis+cluster://:hunter2@a'],
    ['DATABASE_URL', 'mysql://me:hunter2@localhost/app'],
    ['DATABASE_URL', '"postgres://me:hunter2@localhost/app"'],
    ['DATABASE_URL', 'postgres://me:hunter2#1@localhost/app'],
    ['DATABASE_URL', 'postgres://me:hunter2/1@localhost/app'],
    ['DATABASE_URL', 'postgres://me:hunter2@localhost:port/app'],
    ['DATABASE_URL', 'postgres://me:hunter2@localhost/app?sslmode=required'],
    ['DATABASE_URL', 'postgres://me:hunter2@localhost/app?sslmode=verify-ca'],
    ['DATABASE_URL', 'postgres://me:hunter2@localhost/app?sslrootcert=/no/such/file'],
  ])('names %s when it is %s, on one line and without the value', (name, value) => {
    const parse = () => parseVariables({ [name]: value });
    expect(parse).toThrow(new RegExp(`^${name} [^\n]+$`));
    expect(parse).not.toThrow(/hunter2/);
  });

  it.each([
    ['a,b/app', /several hosts/],
    ['a:1,b:2/app', /several hosts/],
    ['/app?host=a,b', /several hosts/],
    ['db/app?hostaddr=db', /hostaddr/],
    ['db/app?dbname=other', /dbname/],
    ['db/app?gssencmode=require', /gssencmode/],
    ['db/app?channel_binding=required', /channel_binding/],
    ['db/app?channel_binding=require&sslmode=disable', /needs TLS/],
    ['db/app?target_session_attrs=master', /target_session_attrs/],
    ['db/app?require_auth=md5,!password', /require_auth/],
    ['db/app?sslcrl=/no/such/file', /sslcrl/],
    ['db/app?sslcrldir=/crls', /sslcrldir/],
    ['db/app?sslcertmode=require', /sslcertmode/],
    ['db/app?service=main', /service/],
    ['db/app?requirepeer=postgres', /requirepeer/],
  ])('refuses the database %s, which it could not use as libpq would', (rest, cause) => {
    expect(() => parseVariables({ DATABASE_URL: `postgres://me:a,b@${rest}` })).toThrow(cause);
  });

  it('names every wrong variable at once', () => {
    expect(() => parseVariables({ PORT: 'x', POOL_SIZE: '0' })).toThrow(/PORT .*; POOL_SIZE /);
  });

  it('needs an admin token with a database of the operator', () => {
    expect(() => loadConfig({ DATABASE_URL: 'postgres://localhost/app' })).toThrow(/^ADMIN_TOKEN is required/);
  });

  it.each([
    ['.env.example', /^# ([A-Z_]+)=/gm],
    ['docs/configuration.md', /^\| `([A-Z_]+)` /gm],
  ])('is listed whole in %s', (file, pattern) => {
    const listed = [...readFileSync(join(ROOT, file), 'utf8').matchAll(pattern)].map((match) => match[1]);
    expect(listed).toEqual(expect.arrayContaining([...VARIABLE_NAMES]));
  });
});
