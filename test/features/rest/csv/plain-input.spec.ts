import { startApp, type TestApp, type TestProject } from '../../../support';
import { upload } from './upload';

let app: TestApp;
let project: TestProject;

beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({ preset: 'postgrest', sql: 'create table pairs (a text, b text)' });
});
afterAll(() => app.close());

describe('CSV without spreadsheetCsv', () => {
  it('reads NULL as null and an empty cell as the empty string', async () => {
    await upload(project, 'pairs', '\uFEFFa,b\r\nNULL,\r\n"x\ny"," z"\r\n').expect(201, [
      { a: null, b: '' },
      { a: 'x\ny', b: ' z' },
    ]);
  });

  it.each([
    ['a,b\n1,2\n3', 'PGRST102'],
    ['a,a\n1,2', 'PGRST102'],
    ['a,b\n1,"2', 'PGRST102'],
    ['a;b\n1;2', 'PGRST204'],
    ['A,b\n1,2', 'PGRST204'],
  ])('refuses %j', async (csv, code) => {
    expect((await upload(project, 'pairs', csv).expect(400)).body).toMatchObject({ code });
  });
});

describe('the charset of a JSON body', () => {
  const json = '{\n"a": "é", "b": "x"}';
  const post = (body: Buffer, parameters?: string) => upload(project, 'pairs', body, parameters, 'application/json');

  it.each<[string, Buffer, string?]>([
    ['a byte-order mark', Buffer.from(`\uFEFF${json}`)],
    ['UTF-16', Buffer.from(`\uFEFF${json}`, 'utf16le')],
    ['a declared charset', Buffer.from(json, 'latin1'), '; charset=latin1'],
  ])('follows %s', async (_, body, parameters = '') => {
    await post(body, parameters).expect(201, [{ a: 'é', b: 'x' }]);
  });

  it('is never guessed', async () => {
    const response = await post(Buffer.from(json, 'latin1')).expect(400);
    expect(response.body).toMatchObject({ code: 'PGRST102', details: { line: 2, character: 7 } });
  });
});
