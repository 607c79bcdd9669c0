import fc from 'fast-check';
import { startApp, type TestApp, type TestProject } from '../../../support';
import { upload } from './upload';

let app: TestApp;
let project: TestProject;

beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({
    sql: `
      create table original ("a, ""b""" text, note text, big bigint, amount numeric, ratio float8, day date,
        at timestamptz, ok bool, data jsonb, tags text[], cost money, blob bytea);
      create table copy (like original)`,
  });
});
afterAll(() => app.close());

const PIECES = ['NULL', ...Array.from(',;\t|"\'\r\n \\=+-@é🎉\uFEFF\uFFFD'), 'note', 'sep=;', '1,234', '03/04/2025'];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 3 });
const date = fc.date({ min: new Date('0100-01-01'), max: new Date('9000-01-01'), noInvalidDate: true });
const VALUES = {
  'a, "b"': text,
  note: text,
  big: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
  amount: fc.tuple(fc.integer({ min: -1500, max: 1500 }), fc.nat(9999)).map((parts) => parts.join('.')),
  ratio: fc.double().map(String),
  day: fc.oneof(
    fc.constantFrom('infinity', '0044-03-15 BC'),
    date.map((it) => it.toISOString().slice(0, 10)),
  ),
  at: date.map((it) => it.toISOString()),
  ok: fc.boolean(),
  data: fc.oneof(text, fc.array(text), fc.record({ a: text }), fc.integer()),
  tags: fc.array(fc.option(text), { maxLength: 2 }),
  cost: fc.integer().map((cents) => (cents / 100).toFixed(2)),
  blob: fc.constantFrom('\\x', '\\x00ff'),
};

const reset = () => app.database.query(`truncate ${project.schema}.original, ${project.schema}.copy`);
const download = (query: string, prefer = '') =>
  project.service.get(`/rest/v1/original?${query}`).accept('text/csv').set('Prefer', prefer).expect(200);

async function stored(table: string) {
  const { rows } = await app.database.query(`select t::text from ${project.schema}.${table} t order by 1`);
  return rows;
}

describe('CSV output', () => {
  it('loads back to the same rows when raw', async () => {
    const names = Object.keys(VALUES) as (keyof typeof VALUES)[];
    const tables = fc.oneof(
      ...[1, 2, names.length].map((maxLength) => fc.subarray(names, { minLength: 1, maxLength })),
    );
    const cases = tables.chain((columns) => {
      const row = fc.record(
        Object.fromEntries(columns.map((name) => [name, fc.option<unknown>(VALUES[name], { freq: 3 })])),
      );
      return fc.tuple(fc.constant(columns), fc.array(row, { minLength: 1, maxLength: 8 }));
    });

    const property = fc.asyncProperty(cases, async ([columns, rows]) => {
      await reset();
      await project.service.post('/rest/v1/original').send(rows).expect(201);
      const select = columns.map((name) => JSON.stringify(name)).join();
      const csv = await download(`select=${encodeURIComponent(select)}`, 'csv=raw');
      await upload(project, 'copy', csv.text).expect(201);
      expect(await stored('copy')).toEqual(await stored('original'));
    });
    await fc.assert(property, { seed: 4180, endOnFailure: true, numRuns: 100 });
  });

  it('spells out a row of nulls when raw, so that it is not taken for a blank one', async () => {
    await reset();
    await project.service.post('/rest/v1/original').send({ note: null });
    expect((await download('select=big,note', 'csv=raw')).text).toBe('big,note\r\nNULL,NULL\r\n');
  });

  it('keeps null apart from text, and neutralises formulas unless raw', async () => {
    await reset();
    const notes = [null, '', 'NULL', '=1+1', '@x', 'a"b'];
    await project.service.post('/rest/v1/original').send(notes.map((note, at) => ({ note, big: -at - 1 })));
    const lines = async (prefer?: string) =>
      (await download('select=big,note&order=big.desc', prefer)).text.split('\r\n');

    const plain = ['big,note', '-1,', '-2,""', '-3,"NULL"'];
    expect(await lines()).toEqual([...plain, "-4,'=1+1", "-5,'@x", '-6,"a""b"', '']);
    expect(await lines('csv=raw')).toEqual([...plain, '-4,=1+1', '-5,@x', '-6,"a""b"', '']);
  });
});
