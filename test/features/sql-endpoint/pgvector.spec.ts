import { type PgvectorApp, startAppWithPgvector } from '../../support';
import { rowsOf } from './helpers';

let server: PgvectorApp;

beforeAll(async () => {
  server = await startAppWithPgvector();
}, 180_000);
afterAll(() => server.close());

test('vectors go in and come out as arrays of numbers', async () => {
  const project = await server.createProject({
    sql: 'create extension vector; create table docs (whole vector(3), half halfvec(2), absent vector)',
  });
  const row = { whole: [1, -0.5, 1e-7], half: [0.25, 2], absent: null };
  const insert = 'insert into docs values ($1, $2, $3) returning *';
  expect(await rowsOf(project, insert, Object.values(row))).toEqual([row]);
  expect(await rowsOf(project, 'select avg(whole), array_agg(half) from docs')).toEqual([
    { avg: row.whole, array_agg: [row.half] },
  ]);
});
