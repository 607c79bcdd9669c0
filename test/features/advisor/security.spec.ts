import { withAuthCallsHoisted } from '@features/advisor/security/auth-calls';
import { startApp, type TestApp, type TestProject } from '../../support';
import { adviceOf, WAYS } from './helpers';

const ANN = '00000000-0000-4000-8000-000000000001';

const CARELESS = `
  create table "open ""one""" (id int); grant select (id) on "open ""one""" to anon;
  create table parted (id int) partition by range (id); grant delete on parted to authenticated;
  create table parted_1 partition of parted default;
  create table private (id int);
  create table forgotten (id int); create policy positive on forgotten using (id > 0);
  create table locked (id int); alter table locked enable row level security;

  create table notes (owner uuid, body text); alter table notes enable row level security;
  insert into notes values ('${ANN}', 'hers'), (gen_random_uuid(), 'his');
  grant select on notes to anon, authenticated;
  create policy per_row on notes for select using (owner = auth.uid() and body <> 'auth.uid()');
  create policy hoisted on notes for select using (owner = (select auth.uid()));

  create table walls (owner uuid); alter table walls enable row level security;
  create policy anything on walls to authenticated using (true);
  create policy any_insert on walls for insert with check (1 = 1);
  create policy give_away on walls for update using (owner = auth.uid()) with check (true);
  create policy any_read on walls for select using (true);
  create policy service on walls to service_role using (true);

  create table fenced (owner uuid); alter table fenced enable row level security;
  create policy wide on fenced using (true);
  create policy fence on fenced as restrictive using (owner = (select auth.uid()));

  create view leaky as select * from notes;
  create view hidden as select * from notes;
  create view safe with (security_invoker = on) as select * from notes;
  create materialized view stored as select * from safe;
  grant select on leaky, safe, stored to authenticated;

  create type "My Type" as enum ('a');
  create function peek(a "My Type", variadic b int[]) returns int language sql security definer return 1;
  create function internal() returns int language sql security definer return 1;
  grant execute on function peek to public;`;

let app: TestApp;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.close());

async function findingsOf(project: TestProject) {
  const { security } = await adviceOf(project);
  return security.map(({ check, object, policy }) => [check, object, policy ?? []].flat().join(' ')).sort();
}

test('lists each gap, and nothing that is sound', async () => {
  expect(await findingsOf(await app.createProject({ sql: CARELESS }))).toEqual([
    'always_true_write_policy walls any_insert',
    'always_true_write_policy walls anything',
    'always_true_write_policy walls give_away',
    'auth_call_per_row notes per_row',
    'policy_without_rls forgotten',
    'rls_disabled open "one"',
    'rls_disabled parted',
    'rls_without_policy locked',
    'security_definer_function peek',
    'view_bypasses_rls leaky',
    'view_bypasses_rls stored',
  ]);
  expect(await findingsOf(await app.createProject())).toEqual([]);
});

test.each(WAYS)('the fixes run %s, and close the gaps', async (_way, apply) => {
  const project = await app.createProject({ sql: CARELESS });
  const seen = async (table: string) => (await project.user({ sub: ANN }).get(`/rest/v1/${table}?select=body`)).body;
  const fixAll = async () => {
    for (const { fix_sql } of (await adviceOf(project)).security) await apply(app, project, fix_sql);
  };
  expect(await seen('leaky')).toHaveLength(2);

  await fixAll();
  expect(await findingsOf(project)).toEqual(['rls_without_policy open "one"', 'rls_without_policy parted']);
  await fixAll();
  expect(await findingsOf(project)).toEqual([]);
  expect(await seen('leaky')).toEqual([{ body: 'hers' }]);
  expect(await seen('notes')).toEqual([{ body: 'hers' }]);
});

test('a table that a migration has locked gives a 503, not a wait', async () => {
  const project = await app.createProject({ sql: CARELESS });
  const client = await app.database.pool.connect();
  try {
    await client.query(`begin; lock table ${project.schema}.notes`);
    expect((await project.service.get('/rest/v1/_advisor').expect(503)).body.code).toBe('PGRST002');
  } finally {
    client.release(true);
  }
});

test.each([
  [`(( SELECT (auth.jwt() ->> 'a'::text)) = "auth.uid()")`, `(( SELECT (auth.jwt() ->> 'a'::text)) = "auth.uid()")`],
  [
    `(a IN ( SELECT t.a\n FROM s.t WHERE (t.b = auth.uid())))`,
    `(a IN ( SELECT t.a\n FROM s.t WHERE (t.b = (SELECT auth.uid()))))`,
  ],
  [`('it''s ( SELECT' = auth.role())`, `('it''s ( SELECT' = (SELECT auth.role()))`],
  [`(a = proj_auth.uid())`, `(a = proj_auth.uid())`],
])('hoists the calls in %j', (expression, hoisted) => {
  expect(withAuthCallsHoisted(expression)).toBe(hoisted);
});
