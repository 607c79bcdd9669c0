import { startApp, type TestApp } from '../support';
import { changesDuring, deleteProject, findKey, onSharedPool, PROJECTS, rolesOf, sendMigration } from './helpers';

const SQL = `
  create extension citext;
  create type mood as enum ('fine');
  create table notes (id serial primary key, body citext default 'kept', mood mood);
  insert into notes default values;
  create view everything as table notes;
  create function touch() returns trigger language plpgsql as 'begin return new; end';
  create trigger touch before update on notes for each row execute function touch();
  create policy mine on notes to authenticated using (auth.uid() is not null);
  grant select on notes to anon`;

let app: TestApp;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.close());

it.each(['', '?confirm=true', '?confirm=other'])('is refused with "%s"', async (query) => {
  const { id } = await app.createProject();
  expect((await app.admin.delete(`${PROJECTS}/${id}${query}`).expect(400)).body.hint).toContain(`?confirm=${id}`);
  await app.admin.get(`${PROJECTS}/${id}`).expect(200);
});

it('leaves no role, schema or key, and leaves the neighbour whole', async () => {
  const doomed = await app.createProject({ sql: SQL });
  const neighbour = await app.createProject({ sql: SQL });
  const roles = Object.values(await rolesOf(app, doomed.id));

  const changes = await changesDuring(app, () => deleteProject(app, doomed.id).expect(204));

  expect(changes).toEqual([`project:${doomed.id}`, `schema:${doomed.id}`]);
  const { rows } = await app.database.query(
    'select rolname from pg_roles where rolname = any($1) union select nspname from pg_namespace where nspname = $2',
    [roles, doomed.schema],
  );
  expect(rows).toEqual([]);
  expect(await findKey(app, doomed.keys.service)).toBeNull();
  expect(await onSharedPool(app, neighbour.keys.anon, 'anon', `select body from ${neighbour.schema}.notes`)).toEqual([
    { body: 'kept' },
  ]);
});

it('frees the id for a project that shares nothing with the old one', async () => {
  const old = await app.createProject({ id: 'again', sql: SQL });
  const oldRoles = (await findKey(app, old.keys.anon))!.project.roles;
  await deleteProject(app, 'again').expect(204);
  const fresh = await app.createProject({ id: 'again', sql: SQL });
  expect((await findKey(app, fresh.keys.anon))!.project.roles.anon).not.toBe(oldRoles.anon);
});

it.each([
  ['a view', 'create view THERE.outside as table HERE.notes'],
  ['a foreign key', 'create table THERE.outside (id int references HERE.notes)'],
  ['a column', 'create table THERE.outside (mood HERE.mood)'],
  ['a default', `create table THERE.outside (id int default nextval('HERE.notes_id_seq'))`],
  ['a child table', 'create table THERE.outside () inherits (HERE.notes)'],
  ['a policy', 'create policy outside on THERE.notes using (exists (table HERE.notes))'],
  ['a trigger', 'create trigger outside before insert on THERE.notes execute function HERE.touch()'],
  ['a table of its owner', 'create table THERE.outside (); alter table THERE.outside owner to OWNER'],
])('is refused when it would take %s elsewhere', async (_what, tie) => {
  const [here, there] = await Promise.all([app.createProject({ sql: SQL }), app.createProject({ sql: SQL })]);
  const { owner } = await rolesOf(app, here.id);
  await app.database.query(
    tie.replaceAll('THERE', there.schema).replaceAll('HERE', here.schema).replace('OWNER', owner),
  );

  const { body } = await deleteProject(app, here.id).expect(409);
  expect(body).toMatchObject({ code: 'RG404', details: expect.arrayContaining([expect.stringContaining('outside')]) });
  expect(await findKey(app, here.keys.anon)).not.toBeNull();
});

it('takes turns with migrations and other deletions', async () => {
  const { id } = await app.createProject();
  const [migration, ...deletions] = await Promise.all([
    sendMigration(app, id, SQL),
    deleteProject(app, id),
    deleteProject(app, id),
  ]);
  expect([201, 404]).toContain(migration.status);
  expect(deletions.map(({ status }) => status).sort()).toEqual([204, 404]);
});
