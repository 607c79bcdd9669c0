import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ADMIN_TOKEN, runCli, startApp, type TestApp, type TestProject } from '../../support';
import { SCHEMA } from './schema';

let app: TestApp;
let project: TestProject;
let types: string;
beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({ sql: SCHEMA });
  types = (await project.service.get('/rest/v1/_types').expect(200)).text;
});
afterAll(() => app.close());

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

test('both clients compile right uses and reject wrong ones', () => {
  const uses = readFileSync(join(__dirname, 'uses.ts.txt'), 'utf8');
  const isWrong = (line: string) => line.endsWith('// wrong');
  const faults = compile({ 'database.ts': types, 'uses.ts': uses });
  expect(faults.filter(({ line }) => !isWrong(line))).toEqual([]);
  expect([...new Set(faults.map(({ line }) => line))]).toEqual(uses.split('\n').filter(isWrong));
});

test('a caller gets only what it may use', async () => {
  const { text } = await project.anon.get('/rest/v1/_types').expect(200);
  expect(text).toContain('orders');
  expect(text).not.toMatch(/todos|totals|twice/);
  await app.http.get('/rest/v1/_types').expect(401);
});

test('rowgate types prints what the service key gets', async () => {
  expect(await runCli({ ADMIN_TOKEN }, ['types', project.id, '--url', app.url])).toMatchObject({
    code: 0,
    stdout: types,
  });
  await project.service.get(`/admin/v1/projects/${project.id}/types`).expect(401);
});
