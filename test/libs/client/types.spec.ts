import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { createFixture } from '../../hosts/single-database/fixtures';
import { ADMIN_TOKEN, runCli, startApp, type TestApp, type TestProject } from '../../support';
import { furtherSchemas, MOVED_SCHEMA, SCHEMA } from './schema';

let app: TestApp;
let project: TestProject;
let types: string;
let moved: TestProject;
let movedTypes: string;
beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({ sql: SCHEMA });
  types = (await project.service.get('/rest/v1/_types').expect(200)).text;

  moved = await app.createProject({ preset: 'supabase', settings: { schemas: ['private'] } });
  const { rows } = await app.database.query(
    'select pg_get_userbyid(nspowner) as owner from pg_namespace where nspname = $1',
    [moved.schema],
  );
  const [{ owner }] = rows as [{ owner: string }];
  await app.database.query(furtherSchemas(moved.schema, owner, owner.replace('_owner_', '_service_')));
  await moved.migrate(MOVED_SCHEMA);
  movedTypes = (await moved.service.get('/rest/v1/_types').expect(200)).text;
});
afterAll(() => app.close());

/** Of a single database that exposes two schemas, neither of which is `public`. */
async function singleDatabaseTypes() {
  const fixture = await createFixture();
  try {
    await fixture.database.query('create table api.items (id int); create table other.parts (name text)');
    const { http } = await fixture.start({ PGRST_DB_SCHEMAS: 'api, other' });
    return (await http.get('/rest/v1/_types').expect(200)).text;
  } finally {
    await fixture.close();
  }
}

/** The files seem to lie in this folder, so that `rowgate/client` resolves through the package's own exports. */
function compile(sources: Record<string, string>) {
  const files = new Map(Object.entries(sources).map(([name, text]) => [join(__dirname, name), text]));
  const options = {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    types: [],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  return ts
    .getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host))
    .map(({ file, start = 0, messageText }) => ({
      line: file?.text.split('\n')[file.text.slice(0, start).split('\n').length - 1] ?? '',
      message: ts.flattenDiagnosticMessageText(messageText, '\n'),
    }));
}

test('both clients compile right uses and reject wrong ones', async () => {
  const read = (name: string) => readFileSync(join(__dirname, `${name}.txt`), 'utf8');
  const uses = { 'moved-uses.ts': read('moved-uses.ts'), 'uses.ts': read('uses.ts') };
  const isWrong = (line: string) => line.endsWith('// wrong');
  const faults = compile({
    'database.ts': types,
    'moved.ts': movedTypes,
    'single.ts': await singleDatabaseTypes(),
    ...uses,
  });
  expect(faults.filter(({ line }) => !isWrong(line))).toEqual([]);
  expect([...new Set(faults.map(({ line }) => line))]).toEqual(
    Object.values(uses).join('\n').split('\n').filter(isWrong),
  );
});

test('a caller gets only what it may use', async () => {
  const { text } = await project.anon.get('/rest/v1/_types').expect(200);
  expect(text).toContain('orders');
  expect(text).not.toMatch(/todos|totals|twice/);
  await app.http.get('/rest/v1/_types').expect(401);
});

test('Constants has the labels of each enum at run time', () => {
  const { outputText } = ts.transpileModule(movedTypes, {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 },
  });
  const exports: { Constants?: Record<string, { Enums: object }> } = {};
  runInNewContext(outputText, { exports });
  expect(Object.entries(exports.Constants!.public!.Enums).sort()).toEqual([
    ['__proto__', ['odd']],
    ['plan', ['free', 'paid']],
    ['unused', ['a', 'b']],
  ]);
});

test('the server takes and gives what the types say', async () => {
  const { service } = moved;
  await service
    .post('/rest/v1/people')
    .send({ name: 'Ann', home: { street: 'Elm' } })
    .expect(201);
  await service
    .get('/rest/v1/people?select=home,label')
    .expect([{ home: { street: 'Elm', spot: null }, label: 'ANN' }]);
  await service.post('/rest/v1/rpc/halve').send({ '': 4 }).expect(200, '2');
  await service.post('/rest/v1/rpc/echo').send({ '': 'a' }).expect(200, '"a"');
  await service.post('/rest/v1/routed').send({ id: 1, loud: 'ANN' }).expect(201);
  await service.patch('/rest/v1/routed?id=eq.1').send({ loud: 'ANN' }).expect(400);
});

test('further schemas have the names that migrations give them', async () => {
  const inPrivate = async (path: string) => moved.service.get(path).set('Accept-Profile', 'private').expect(200);
  const described = await inPrivate('/rest/v1/schema');
  expect(described.body).toMatchObject({
    schema: 'private',
    tables: [
      {
        columns: [{}, { type: 'private.level', default: "'low'::private.level" }, { type: 'unlisted.paint' }, {}],
        foreignKeys: [{ references: { schema: 'private', table: 'teams' } }],
      },
      { name: 'teams' },
    ],
  });
  expect(described.text + movedTypes).not.toContain(moved.schema);
  await moved.service.get('/rest/v1/schema').expect(({ body }) => expect(body).toMatchObject({ schema: moved.schema }));
  const { text } = await inPrivate('/rest/v1/_types');
  expect(text).toContain('members');
  expect(text).not.toMatch(/people|combination/);
  await app.admin.get(`/admin/v1/projects/${moved.id}/types`).expect({ types: movedTypes });
});

test('a limited caller learns only of the types and fields that it meets', async () => {
  const limited = await app.createProject({
    sql: `${MOVED_SCHEMA}
      grant select (id, home) on people to anon;
      grant execute on function label(people), size to anon;`,
  });
  const { text } = await limited.anon.get('/rest/v1/_types').expect(200);
  expect(text).toContain('plan: ["free","paid"]');
  expect(text).not.toMatch(/unused|spare|label|initial|halve/);

  const created = await app.admin
    .post(`/admin/v1/projects/${limited.id}/keys`)
    .send({ role: 'custom', permissions: { pets: ['read'] } })
    .expect(201);
  const narrowed = await limited
    .withKey((created.body as { key: string }).key)
    .get('/rest/v1/_types')
    .expect(200);
  expect(narrowed.text).toContain('pets');
  expect(narrowed.text).not.toMatch(/unused|spare|address|paid/);
});

test('rowgate types prints what the service key gets', async () => {
  expect(await runCli({ ADMIN_TOKEN }, ['types', project.id, '--url', app.url])).toMatchObject({
    code: 0,
    stdout: types,
  });
  await project.service.get(`/admin/v1/projects/${project.id}/types`).expect(401);
});
