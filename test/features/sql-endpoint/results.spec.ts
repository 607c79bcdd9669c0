import { Log } from '@platform/observability/log';
import { DEMO_ROWS } from '@hosts/demo/demo-rows';
import { DEMO_SCHEMA } from '@hosts/demo/demo-schema';
import { startApp, type TestApp, type TestProject } from '../../support';
import { rowsOf, run, SQL } from './helpers';

let server: TestApp;
let project: TestProject;

const SCHEMA = String.raw`
  create type pair as (n numeric, at timestamptz);
  create type mood as enum ('calm');
  create domain positive as bigint check (value > 0);
  create domain cents as int;
  create function as_price(cents) returns json language sql immutable return to_json($1 || ' cents');
  create cast (cents as json) with function as_price as implicit;
  create table kinds (big bigint, exact numeric, nan float8, at timestamptz, day date, span interval, grid int[],
    pair pair, pairs pair[], doc json, docb jsonb, positive positive, price cents, mood mood, bytes bytea, padded char(4));
  insert into kinds values (9007199254740993, 0.10000000000000000000001, 'NaN', '2024-02-29 12:00:00.123456+00',
    'infinity', '1 day', '{{1,2},{3,null}}', (1.50, '2024-01-01+00'), array[(2, null)::pair], '{"a": 1.10}',
    '[12345678901234567890]', 9007199254740995, 250, 'calm', '\x00ff', 'é');
  create table notes (id serial primary key, body text);
  create table sql (id int primary key);
  insert into sql values (1);`;

beforeAll(async () => {
  server = await startApp({ env: { SQL_MAX_RESULT_BYTES: '100000' } });
  project = await server.createProject({ tier: 'pro', sql: SCHEMA });
});
afterAll(() => server.close());

test('a window query on the demo answers columns, rows and a null count', async () => {
  const demo = await server.createProject({ sql: `${DEMO_SCHEMA};${DEMO_ROWS}` });
  const { body } = await run(demo, 'SELECT id, name, COUNT(*) OVER() FROM users WHERE active = true LIMIT 50');
  const active = (await demo.service.get('/rest/v1/users?active=is.true&select=id,name')).body;
  expect(body).toMatchObject({ columns: ['id', 'name', 'count'], affected_rows: null });
  expect(body.rows).toContainEqual({ ...active[0], count: active.length });
});

test('only a service key may post, and other methods reach a table named sql', async () => {
  await project.anon.post(SQL).send({ query: 'select 1' }).expect(403);
  await run(project, 'select 1').set('Authorization', `Bearer ${project.token()}`).expect(403);
  await project.service.get(SQL).expect(200, [{ id: 1 }]);
  await project.service
    .patch(`${SQL}?id=eq.1`)
    .send({ id: 2 })
    .expect(200, [{ id: 2 }]);
  expect((await project.service.get('/rest/v1/')).text).toContain('Run one SELECT');
  expect((await project.anon.get('/rest/v1/')).text).not.toContain('Run one SELECT');
});

test.each([
  ['select * from kinds;', null],
  ['; table kinds -- all of it', null],
  ['update kinds set big = big returning *', 1],
  [
    `/* é */ with "as" as (update kinds set big = big returning *, ')é\t\\' as x) select kinds.* from kinds, "as"`,
    null,
  ],
  ['(with recursive w (a) as materialized (update kinds set big = big returning 1) table kinds) order by 1', null],
  ['with d as (delete from notes where false) -- none\n update kinds set big = big returning *; -- end', 1],
])('%s gives the bytes of the table route', async (query, affected) => {
  const table = await project.service.get('/rest/v1/kinds').expect(200);
  const { text } = await run(project, query);
  const columns = JSON.stringify(Object.keys(table.body[0]));
  expect(table.text).toContain('9007199254740993');
  expect(text).toBe(`{"columns":${columns},"rows":${table.text},"affected_rows":${affected}}`);
});

test('anonymous records, order, no rows and no columns', async () => {
  expect(await rowsOf(project, 'select array_agg(t) as all from (select 1 as a) t')).toEqual([{ all: [{ a: 1 }] }]);
  const ordered = await rowsOf(project, 'select n from generate_series(1, 3) n order by n desc');
  expect(ordered).toEqual([{ n: 3 }, { n: 2 }, { n: 1 }]);
  await run(project, 'select 1 as a where false').expect({ columns: ['a'], rows: [], affected_rows: null });
  await run(project, 'select from kinds').expect({ columns: [], rows: [{}], affected_rows: null });
});

test('columns of one name all arrive', async () => {
  await run(project, 'select 1 as a, 2 as a, 3 as a_2, null as "q""", 5 as a').expect({
    columns: ['a', 'a_3', 'a_2', 'q"', 'a_4'],
    rows: [{ a: 1, a_3: 2, a_2: 3, 'q"': null, a_4: 5 }],
    affected_rows: null,
  });
});

test('params keep their digits, and take arrays and objects', async () => {
  const query = `select $1::bigint a, $2::numeric[] b, $3::jsonb c, $4::text[] d, $5::pair e, $6::text f, $7::int g, $8::json[] h`;
  const params = String.raw`[9007199254740993, [[1.10, null]], {"n": 1.0000000000000000001}, ["a,\"b", "NULL"], {"n": 2.50}, "'; --", null, [{"a":1}]]`;
  const { text } = await project.service.post(SQL).type('json').send(`{"query": "${query}", "params": ${params}}`);
  expect(text).toContain(
    String.raw`[{"a":9007199254740993,"b":[[1.10,null]],"c":{"n": 1.0000000000000000001},"d":["a,\"b","NULL"],"e":{"n":2.50,"at":null},"f":"'; --","g":null,"h":[{"a":1}]}]`,
  );
  expect(await rowsOf(project, 'select length($1) n', ['x'.repeat(2_000_000)])).toEqual([{ n: 2_000_000 }]);
});

test('writes count their rows, and EXPLAIN gives text or JSON', async () => {
  const inserted = await run(project, 'insert into notes (body) select unnest($1::text[])', [['a', 'b']]);
  expect(inserted.body).toEqual({ columns: [], rows: [], affected_rows: 2 });
  expect((await rowsOf(project, 'explain select * from notes'))[0]['QUERY PLAN']).toMatch(/^Seq Scan on notes/);
  const [plan] = await rowsOf(project, 'explain (format json) select * from notes where body = $1', ['a']);
  expect(plan['QUERY PLAN'][0].Plan['Relation Name']).toBe('notes');
  expect((await run(project, 'delete from notes')).body.affected_rows).toBe(2);
  expect((await run(project, 'delete from notes returning id')).body.affected_rows).toBe(0);
});

test('the request context is set, without the key, and the role is the login', async () => {
  const [row] = await rowsOf(
    project,
    `select auth.role(), current_setting('request.path') path, current_setting('request.headers') headers,
            current_setting('statement_timeout') timeout, current_user::text`,
  );
  expect(row).toMatchObject({ role: 'service_role', path: SQL, timeout: '15s' });
  expect(row.headers).not.toContain(project.keys.service);
  expect(row.current_user).toContain(`${project.id}_login_`);
});

test('Prefer: tx=rollback is a rehearsal where the project allows it', async () => {
  const rehearsing = await server.createProject({
    settings: { txEnd: 'commit-allow-override' },
    sql: 'create table t (n int)',
  });
  await run(rehearsing, 'insert into t values (1)').set('Prefer', 'tx=rollback').expect(200);
  await run(rehearsing, 'insert into t values (2)').expect(200);
  expect(await rowsOf(rehearsing, 'table t')).toEqual([{ n: 2 }]);
});

test.each([
  [`insert into notes (body) select repeat('x', 1000) from generate_series(1, 101) returning body`],
  [`insert into notes (body) values ('one') returning repeat('x', 100001)`],
  [`insert into notes (body) values ('huge') returning repeat(repeat('x', 1000), 5000)`],
  [`select repeat(repeat('x', 1000), 5000)::int`],
  ['select generate_series(1, 1e12)'],
])('%s is too large, and leaves nothing', async (query) => {
  expect((await run(project, query).expect(413)).body.code).toBe('RG507');
  expect(await rowsOf(project, 'table notes')).toEqual([]);
});

test.each([
  [{}, 400],
  [{ query: 1 }, 400],
  [{ query: 'select 1\0' }, 400],
  [{ query: `select '${'x'.repeat(200_000)}'` }, 400],
  [{ query: 'select $1', params: {} }, 400],
  [{ query: 'select $1' }, 400],
  [{ query: 'select 1', params: [1] }, 400],
  [{ query: 'select $1::int', params: ['x'] }, 400],
  [{ query: 'select $1', params: ['\0'] }, 400],
  [{ query: 'select lastval()' }, 400],
  [{ query: 'select * from missing' }, 404],
  [{ query: 'insert into sql values (7), (7)' }, 409],
])('bad input %# is a clear refusal', async (body, status) => {
  await project.service.post(SQL).send(body).expect(status);
});

test('each call leaves an audit line without its text or values', async () => {
  const info = jest.spyOn(server.app.get(Log), 'info');
  await run(project, `select 'secret', $1`, ['secret']).expect(200);
  await run(project, `select 'secret'::int`).expect(400);
  const line = { audit: 'sql.run', projectId: project.id, keyId: expect.any(String), requestId: expect.any(String) };
  expect(info.mock.calls.map(([facts]) => facts as object).filter((facts) => 'audit' in facts)).toEqual([
    { ...line, outcome: 'ok', command: 'SELECT' },
    { ...line, outcome: '22P02' },
  ]);
});
