import { startApp, type TestApp, type TestProject } from '../../../support';
import { upload } from './upload';

let app: TestApp;
let project: TestProject;

beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({
    sql: `
      create table items (id int, full_name text, price numeric, sold date, seen timestamp, ok bool, cost money,
        data jsonb, tags text[], "Code" text, code text);
      create table refused (like items)`,
  });
});
afterAll(() => app.close());

const CLEAN = 'id,full_name,price\n1,Zoë €,12.5\n2,"A, ""B""",\n';
const ROWS = [
  { id: 1, full_name: 'Zoë €', price: 12.5 },
  { id: 2, full_name: 'A, "B"', price: null },
];
const WINDOWS_1252 = Buffer.from(CLEAN.replace('€', '\x80'), 'latin1');
const delimited = (by: string) => CLEAN.replace(/,(?! )/g, by);
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

async function load(body: string | Buffer, select: string, parameters = '') {
  const response = await upload(project, `items?select=${select}`, body, parameters);
  return response.body as Record<string, unknown>[];
}

describe('files that load like the clean one', () => {
  it.each<[string, string | Buffer, string?]>([
    ['the clean file', CLEAN],
    ['a byte-order mark', `\uFEFF${CLEAN}`],
    ['UTF-16', utf16(`\uFEFF${CLEAN}`)],
    ['big-endian UTF-16, against its declaration', utf16(`\uFEFF${CLEAN}`).swap16(), '; charset=utf-8'],
    ['UTF-16 with no mark', utf16(CLEAN)],
    ['a declared charset', WINDOWS_1252, '; charset=windows-1252'],
    ['Windows text declared as Latin-1', WINDOWS_1252, '; charset=ISO-8859-1'],
    ['semicolons', delimited(';')],
    ['semicolons and decimal commas', delimited(';').replace('12.5', '12,5')],
    ['a space after each comma', delimited(', ')],
    ['tabs', delimited('\t')],
    ['a sep= line', `sep=^\r\n${delimited('^')}`],
    ['a declared delimiter', delimited('|'), '; delimiter=pipe'],
    ['carriage returns', CLEAN.replaceAll('\n', '\r')],
    ['mixed line ends, and none at the end', CLEAN.replace('\n', '\r\n').trimEnd()],
    ['blank rows', `\n${CLEAN.replaceAll('\n', '\n\n,,\n  \n')}`],
    ['trailing empty columns', CLEAN.replaceAll('\n', ',,\n')],
    ['a leading empty column', CLEAN.replace(/^(?=.)/gm, ',')],
    ['a title', `Sales of 5" nails, 2025\n\n${CLEAN}`],
    ['a padded title', `Sales;;\n;;\n${delimited(';')}`],
    ['headers in another case, with spaces', CLEAN.replace('id,full_name', ' ID ,Full Name\u00A0')],
  ])('%s', async (_, body, parameters = '') => {
    expect(await load(body, 'id,full_name,price', parameters)).toEqual(ROWS);
  });
});

describe('values', () => {
  it.each([
    ['price', ',', '1.234', '', '1.234'],
    ['price', ',', '1,234.50', '', '1234.50'],
    ['price', ',', '1,234', '; decimal=point', '1234'],
    ['price', ',', '1,234', '; decimal=comma', '1.234'],
    ['price', ',', '12,34,567.5', '', '1234567.5'],
    ['price', ',', '0.12345678901234567890123', '', '0.12345678901234567890123'],
    ['price', ';', '1,234', '', '1.234'],
    ['price', ';', '−1.234,5', '', '-1234.5'],
    ['price', ';', '1\u202F234,5', '', '1234.5'],
    ['price', ';', '1,5E+3', '', '1500'],
    ['price', ';', '1.234', '; decimal=comma', '1234'],
    ['id', ',', ' 12.0 ', '', '12'],
    ['id', ',', '', '', null],
    ['sold', ',', '25/04/2025', '', '2025-04-25'],
    ['sold', ',', '4/25/2025', '', '2025-04-25'],
    ['sold', ',', '03/04/2025', '; dates=dmy', '2025-04-03'],
    ['sold', ',', '03/04/2025', '; dates=mdy', '2025-03-04'],
    ['sold', ',', '3 Apr 2025', '', '2025-04-03'],
    ['seen', ';', '03.04.2025 2:30 PM', '; dates=dmy', '2025-04-03 14:30:00'],
    ['ok', ',', ' TRUE', '', 'true'],
    ['cost', ';', '1,50', '', '$1.50'],
    ['data', ',', '{""a"": [1]}', '', '{"a": [1]}'],
    ['tags', ',', '{a,b}', '', '{a,b}'],
    ['full_name', ',', ' 03/04/2025 ', '', ' 03/04/2025 '],
  ])('%s in a "%s" file: "%s"%s is %s', async (column, by, cell, parameters, value) => {
    const csv = `code${by}${column}\nx${by}"${cell}"\n`;
    expect(await load(csv, `value:${column}::text`, parameters)).toEqual([{ value }]);
  });

  it('keeps null apart from the empty string and the word NULL', async () => {
    const rows = await load('id,code\n1,\n2,""\n3,NULL\n4,"NULL"\n', 'code');
    expect(rows.map(({ code }) => code)).toEqual([null, '', null, 'NULL']);
  });

  it('drops no row of a file with one column', async () => {
    const rows = await load('code\n\na;b\n \nid;price\n\n', 'code');
    expect(rows.map(({ code }) => code)).toEqual([null, 'a;b', ' ', 'id;price', null]);
  });

  it("takes a semicolon file's decimal points at their word once one is plain", async () => {
    expect(await load('id;price\n1;1.234\n2;2.5\n', 'price')).toEqual([{ price: 1.234 }, { price: 2.5 }]);
  });

  it('ignores what ?columns= leaves out', async () => {
    expect(await load(',ID,sold,note\n0,7,03/04/2025,x\n', 'id,sold&columns=id')).toEqual([{ id: 7, sold: null }]);
  });
});

describe('refusals', () => {
  it.each<[string | Buffer, string, RegExp, RegExp]>([
    [WINDOWS_1252, '', /Row 2, column "full_name" is not valid UTF-8/, /charset=/],
    [utf16('\uFEFFid\n1').subarray(0, -1), '', /not valid UTF-16LE at line 2/, /charset=/],
    [CLEAN, '; charset=base64', /"base64" is not known/, /charset=/],
    [CLEAN, '; dates=ymd', /dates cannot be "ymd"/, /dmy, mdy/],
    ['Title\nid,sold\n1,2025-01-01\n\n2,03/04/2025', '', /Row 5, column "sold": "03\/04\/2025"/, /dates=dmy/],
    ['id,seen\n1,Thu 03/04/2025 10:00', '', /day or the month first/, /dates=dmy/],
    ['id,sold\n1,25/04/2025', '; dates=mdy', /no month 25/, /dates=dmy/],
    ['id,sold\n1,25/04/25', '', /four-digit year/, /2025-12-31/],
    ['id,sold\n1,45750', '', /four-digit year/, /2025-12-31/],
    ['id,price\n1,"1,234"', '', /Row 2, column "price": "1,234" could be 1234 or 1.234/, /decimal=comma/],
    ['id;price\n1;1.234', '', /could be 1234 or 1.234/, /decimal=point/],
    ['id;price\n1;1,234\n2;2.5', '', /Row 2.*could be/, /decimal=point/],
    ['id,price\n1.000,1', '', /column "id".*could be/, /decimal=point/],
    ['id;price\n1;2.5', '; decimal=comma', /declared decimal mark/, /decimal=point/],
    ['id,price\n1,"1,2,3"', '', /not a number/, /digits/],
    ['id,price\n1.23457E+8,1', '', /not a whole number/, /every digit/],
    ['id,ok\n1,maybe', '', /neither true nor false/, /yes or no/],
    ['id,code\n1,a\n2', '', /Row 3 of the CSV has 1 cell, but the header has 2/, /one cell for each/],
    ['id,price\n1,2,5', '', /Row 2 of the CSV has 3 cells/, /double quotes/],
    ['id,,code\n1,x,y', '', /cell 2, which has no header/, /columns=/],
    ['id,code\n1,a\n2,"b\n3,c\n', '', /Row 3.*never closed in cell 2/, /double quotes/],
    ['1,a\nid,code\n2,b', '', /Row 1 of the CSV could be data/, /first row/],
    ['cdoe\nabc\ncode\nxyz', '', /Row 1 of the CSV could be data/, /first row/],
    ['id,ID\n1,2', '', /"id" twice/, /Remove/],
    ['id,CODE\n1,2', '', /"Code" or "code"/, /exactly/],
    ['id,code\n1,"\0"', '', /Row 2 of the CSV has a NUL/, /Remove/],
    [`id,code\n1,a\n${' \n'.repeat(20_000)}`, '', /differ in length/, /same number/],
    ['\n\n', '', /is missing/, /column names/],
  ])('%#: names the place and the fix, and stores nothing', async (body, parameters, message, hint) => {
    const response = await upload(project, 'refused', body, parameters).expect(400);
    const error = response.body as { code: string; message: string; hint: string };
    expect(error.code).toBe('PGRST102');
    expect(error.message).toMatch(message);
    expect(error.hint).toMatch(hint);
    await project.service.get('/rest/v1/refused').expect(200, []);
  });

  it('names a header that is no column', async () => {
    const response = await upload(project, 'refused', 'id;prize\n1;2').expect(400);
    expect(response.body).toMatchObject({ code: 'PGRST204', message: expect.stringContaining('prize') as string });
  });
});
