import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTempDir, ensureBuilt, runCli, startApp } from '../../support';
import { ids, POLICY, useNotes } from './support';

ensureBuilt();

const { it: t, get, save, path } = useNotes();
const put = (body: string | Buffer) => t.app.admin.put(`${path()}/policy`).type('application/toml').send(body);
const TOML = '# Étiquettes\n[tables.tags]\noperations = ["read"]\nfilter = { id = { eq = 2 } }\n';
const AS_JSON = { tables: { tags: { operations: ['read'], filter: { id: { eq: 2 } } } } };

describe('saving a policy', () => {
  it.each([
    ['TOML', TOML],
    ['TOML with a mark and CRLF', `\uFEFF${TOML.replaceAll('\n', '\r\n')}`],
    ['UTF-16 TOML', Buffer.from(`\uFEFF${TOML}`, 'utf16le')],
    ['UTF-16 JSON', Buffer.from(`\uFEFF${JSON.stringify(AS_JSON)}`, 'utf16le')],
  ])('reads %s', async (_, body) => {
    await put(body).expect(200, AS_JSON);
    expect(await get('tags')).toEqual(ids(2));
  });

  it('says what is wrong, and keeps the old one', async () => {
    const rule = '[tables.notes]\noperations = ["read"]\n';
    const faults = {
      '': 'empty',
      '[tables': 'line 1',
      '{"tables": {}, "tables": {}}': 'tables',
      '[tables.note]\noperations = []': 'is it "notes"',
      '[functions.nope]': '"nope"',
      [`${rule}read_column = "any"`]: 'unknown field',
      [`${rule}read_columns = { except = ["secrt"] }`]: 'is it "secret"',
      [`${rule}filter = { ownr = { eq = 1 } }`]: 'ownr',
      [`${rule}filter = { owner = { eqq = 1 } }`]: 'known operator',
      [`${rule}filter = { owner = {} }`]: 'owner',
      [`${rule}filter = { id = { eq = inf } }`]: 'too large',
      [`${rule}set = { nope = 1 }`]: '"nope"',
    };
    for (const [text, words] of Object.entries(faults)) {
      const { status, body } = await put(text);
      expect([text, status, `${body.message} ${body.details}`]).toEqual([text, 400, expect.stringContaining(words)]);
    }
    await t.app.admin.get(`${path()}/policy`).expect(200, POLICY);
  });

  it('is a field of the project too', async () => {
    await t.app.admin
      .patch(path())
      .send({ policy: { tables: { nope: { operations: [] } } } })
      .expect(400);
    expect((await t.app.admin.patch(path()).send({ name: 'Renamed' })).body.policy).toEqual(POLICY);
    await t.app.admin.delete(`${path()}/policy`).expect(204);
    await t.app.admin.get(`${path()}/policy`).expect(404);
    expect(await get('ledger')).toEqual([]);
    await t.app.admin
      .post('/admin/v1/projects')
      .send({ name: 'Bad', policy: { table: {} } })
      .expect(400);
  });

  it('closes what the schema has drifted from', async () => {
    const rule = { operations: ['read'] };
    const tables = {
      a: { ...rule, read_columns: { except: ['x'] } },
      b: { ...rule, filter: { x: { eq: 1 } } },
      c: rule,
    };
    const sql =
      'create table a (x int); create table b (x int); create table c (x int); grant select on a, b, c to anon';
    const { anon, migrate } = await t.app.createProject({ sql, policy: { default_decision: 'allow', tables } });
    expect(await get('a', anon)).toEqual([]);
    await migrate('alter table a rename x to y; alter table b rename x to y');
    expect([await get('a', anon), await get('b', anon), await get('c', anon)]).toEqual(['RG761', 'RG761', []]);
    await migrate('alter table c rename to d');
    expect(await get('d', anon)).toBe('RG761');
  });

  it('works from the command line', async () => {
    const dir = createTempDir();
    const file = join(dir.path, 'policy.toml');
    writeFileSync(file, `\uFEFF${TOML}`, 'utf16le');
    await runCli({ ADMIN_TOKEN: t.app.adminToken }, ['policy', 'set', t.project.id, file, '--url', t.app.url]);
    dir.remove();
    await t.app.admin.get(`${path()}/policy`).expect(200, AS_JSON);
  });
});

it('holds a key to the shapes that it recorded, on any instance', async () => {
  await save(POLICY).expect(200);
  const { body: created } = await t.app.admin.post(`${path()}/keys`).send({ role: 'service' }).expect(201);
  const list = `${path()}/keys/${created.id}/allow-list`;
  const key = t.project.withKey(created.key);
  await t.app.admin.put(list).send({ mode: 'record' }).expect(200);
  await get('notes?select=id&id=eq.1', key);
  await get('notes?select=id&id=eq.2', key);
  await get('notes?select=nope', key);
  expect((await t.app.admin.put(list).send({ mode: 'enforce' })).body.shapes).toHaveLength(1);

  expect(await get('notes?limit=5&id=eq.3&select=id', key)).toEqual(ids(3));
  for (const url of ['notes?select=id', 'notes?select=id&id=gt.1', 'notes?id=eq.1'])
    expect(await get(url, key)).toBe('RG766');
  await key.post('/rest/v1/sql').send({ query: 'select 1' }).expect(403);

  const other = await startApp({ database: t.app.database });
  try {
    await other.http.get('/rest/v1/notes?select=id&id=eq.2').set('apikey', created.key).expect(200, ids(2));
    await other.http.get('/rest/v1/tags').set('apikey', created.key).expect(403);
  } finally {
    await other.close();
  }

  await t.app.admin.delete(list).expect(204);
  expect(await get('notes?select=id&id=eq.1', key)).toBe('RG766');
  await t.app.admin.put(list).send({ mode: 'off' }).expect(200, { mode: 'off', shapes: [] });
  expect(await get('tags?order=id', key)).toEqual(ids(1, 2));
});
