import { startApp, type TestApp } from '../../support';
import { adviceOf, read } from './helpers';

let app: TestApp;
beforeAll(async () => (app = await startApp()));
afterAll(() => app.close());

test('advice that a migration would refuse says how to run it', async () => {
  const project = await app.createProject({
    sql: `create table small (a int);
          create unlogged table large (a int, pad char(900) default '') with (fillfactor = 10);
          insert into large select generate_series(1, 8500)`,
  });
  await read(project, 'small?a=eq.1');
  await read(project, 'large?a=eq.1');
  const { indexes } = await adviceOf(project);
  expect(Object.fromEntries(indexes.map(({ table, reason }) => [table, reason.includes('in psql')]))).toEqual({
    small: false,
    large: true,
  });
});
