import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { verify } from 'jsonwebtoken';
import { freePort } from '@platform/embedded/free-port';
import { ADMIN_TOKEN, createTempDir, ensureBuilt, eventually, runCli, startApp, type TestApp } from '../../support';
import { findKey, PROJECTS, recordEmptyMigration } from '../../tenancy/helpers';

ensureBuilt();

let app: TestApp;
const temp = createTempDir();
beforeAll(async () => {
  app = await startApp();
});
afterAll(async () => {
  await app.close();
  temp.remove();
});

const rowgate = (...args: string[]) => runCli({ ADMIN_TOKEN, PORT: new URL(app.url).port }, args);

async function output(...args: string[]) {
  const { code, stdout, stderr } = await rowgate(...args);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

function directory(name: string, files: Record<string, string | Buffer>) {
  const path = join(temp.path, name);
  mkdirSync(path, { recursive: true });
  for (const [file, content] of Object.entries(files)) writeFileSync(join(path, file), content);
  return path;
}

it('manages a project, its keys and tokens', async () => {
  const secret = 's'.repeat(32);
  const created = JSON.parse(
    await output('project', 'create', 'Acme Inc', '--id', 'acme', '--set', 'maxRows=5', '--jwt-secret', secret),
  );
  expect(created).toMatchObject({ id: 'acme', name: 'Acme Inc', settings: { maxRows: 5 } });
  expect(JSON.parse(await output('project', 'update', 'acme', '--tier', 'pro'))).toMatchObject({
    tier: 'pro',
    jwt: { hasSecret: true },
  });

  const token = await output(
    'token',
    'acme',
    '--sub',
    '42',
    '--claim',
    'admin=true',
    '--claim',
    'org=12345678901234567890',
    '--expires-in',
    '2m',
  );
  const claims = verify(token.trim(), secret) as { exp: number; iat: number };
  expect(claims).toMatchObject({ sub: '42', admin: true, org: '12345678901234567890', exp: claims.iat + 120 });

  const made = await rowgate('key', 'create', 'acme', '--allow', 'orders=read,create', '--allow', 'f=execute');
  expect(made).toMatchObject({ code: 0, stderr: expect.stringMatching(/^Warning: .*"orders".*\nWarning: .*"f".*\n$/) });
  const { id, key } = JSON.parse(made.stdout);
  expect((await findKey(app, key))!.permissions).toEqual({ orders: ['read', 'create'], f: ['execute'] });
  await output('key', 'revoke', 'acme', id);
  expect(await findKey(app, key)).toBeNull();

  expect(await rowgate('project', 'delete', 'acme')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--confirm acme'),
  });
  await output('project', 'delete', 'acme', '--confirm', 'acme');
  await app.admin.get(`${PROJECTS}/acme`).expect(404);
});

it('says in one line that nothing answers at --url', async () => {
  const { code, stderr } = await rowgate('project', 'list', '--url', `http://127.0.0.1:${await freePort()}`);
  expect(code).toBe(1);
  expect(stderr).toMatch(/^rowgate: no answer from .*ECONNREFUSED.*\n$/);
});

describe('migrate', () => {
  it('reads files as people save them, in order, even when run twice at once', async () => {
    const { id, schema } = await app.createProject();
    const insert = (text: string) => `insert into t (a) values ('${text}')`;
    const path = directory('encodings', {
      '1_table.sql': '\ufeffcreate table t (id serial, a text)',
      '2_le.sql': Buffer.from(`\ufeff${insert('é')}`, 'utf16le'),
      '3_be.SQL': Buffer.from(`\ufeff${insert('😀')}`, 'utf16le').swap16(),
      '10_crlf.sql': `-- note\r\n${insert('a\r\nb')}`,
      '1_table.down.sql': 'drop table t',
      '._1_table.sql': Buffer.of(0, 5, 22, 7),
      'README.md': 'not SQL',
    });
    const runs = await Promise.all([1, 2].map(() => output('migrate', path, '--project', id)));
    expect(runs.join('').match(/ applied\n/g)).toHaveLength(4);
    expect((await app.database.query(`select a from ${schema}.t order by id`)).rows).toEqual([
      { a: 'é' },
      { a: '😀' },
      { a: 'a\nb' },
    ]);
  });

  it('applies nothing when a file is not text that it can be sure of', async () => {
    const { id } = await app.createProject();
    const path = directory('latin', { '1.sql': 'select 1', '2.sql': Buffer.from(`select 'café'`, 'latin1') });
    expect(await rowgate('migrate', path, '--project', id)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('2.sql is not valid UTF-8'),
    });
    await app.admin.get(`${PROJECTS}/${id}/migrations`).expect(200, []);
  });

  it('applies nothing beside an empty file, unless the project has it on record, and never an undoing', async () => {
    const { id, service } = await app.createProject();
    const path = directory('empty', {
      '1.sql': '-- migrate:up\r\ncreate table kept ();\r\n-- migrate:down\r\ndrop table kept;',
      '2.SQL': '',
    });
    expect(await rowgate('migrate', path, '--project', id)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('2.SQL" is empty (RG414)'),
    });
    await app.admin.get(`${PROJECTS}/${id}/migrations`).expect(200, []);

    await recordEmptyMigration(app, id, '2');
    await output('migrate', path, '--project', id);
    await eventually(async () => (await service.get('/rest/v1/kept')).status === 200);
    // Its names would clash with those that the next test gives every project.
    await output('project', 'delete', id, '--confirm', id);
  });

  it('rehearses, skips, warns, repeats what changed, and names the file of a failure', async () => {
    const { id, service } = await app.createProject();
    const view = (value: string) => ({ 'R__view.sql': `create or replace view public.v as\nselect ${value} as a` });
    const path = directory('flyway', {
      'V1__first.sql': 'create extension pg_nothing;\ndrop extension plpgsql',
      ...view('1'),
    });
    const run = (...flags: string[]) => rowgate('migrate', path, '--project', id, '--skip-unsupported', ...flags);
    expect(await run('--dry-run')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Skipped .*V1__first.sql:1.*pg_nothing.*\n.*R__view would apply/),
      stderr: expect.stringMatching(/Warning: .*V1__first.sql: Line 2/),
    });
    await app.admin.get(`${PROJECTS}/${id}/migrations`).expect(200, []);

    await run();
    directory('flyway', view('nope'));
    expect((await run()).stderr).toContain(`at ${join(path, 'R__view.sql')}:2`);
    directory('flyway', view('2'));
    expect((await run()).stdout).toContain('R__view applied');
    await service.get('/rest/v1/v').expect(200, [{ a: 2 }]);
  });

  it('goes on past a project that fails, and finishes on a rerun', async () => {
    const stuck = await app.createProject({ id: '0_first', sql: 'create table b ()' });
    const fine = await app.createProject();
    const path = directory('all', {
      '1.sql': 'create table a ()',
      '2.sql': '\ncreate table b ()',
      '3.sql': 'create table c ()',
    });
    expect((await rowgate('migrate', path)).stderr).toContain('pass --project ID or --all');

    const first = await rowgate('migrate', path, '--all');
    expect(first).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('0_first: 2 failed: Line 2: relation "b" already exists (42P07)'),
    });
    expect(first.stdout).toContain(`${fine.id}: 3 applied`);
    expect(first.stdout).not.toContain('0_first: 3');

    await stuck.migrate('drop table b');
    const second = await output('migrate', path, '--all');
    expect(second).toMatch(/0_first: 2 applied\n.*0_first: 3 applied/);
    expect(second).toContain(`${fine.id}: up to date`);

    directory('all', { '1.sql': 'create table edited ()' });
    expect((await rowgate('migrate', path, '--project', fine.id)).stderr).toContain('RG411');
  });
});
