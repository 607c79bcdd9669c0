import { readPrivileges } from '@rowgate/catalog';
import { useCatalog } from './catalog-fixture';

const { role, read, change, table, overloads } = useCatalog(`
  create table open (id int);
  create table partial (id int, secret text);
  create table closed (id int);
  create function run(int) returns int return 1;
  create function run(text) returns int return 1;
  revoke execute on function run(text) from public;
`);

const privilegesOf = (name: string) => read((run) => readPrivileges(run, ['api'], name));

beforeAll(() =>
  change(`grant select, delete on open to ${role}; grant select (id), update (secret) on partial to ${role}`),
);

test('grants count for nothing without USAGE on the schema', async () => {
  await change(`revoke usage on schema api from ${role}`);
  const privileges = await privilegesOf(role);
  expect(privileges.has('select', table('open'))).toBe(false);
  expect(privileges.canExecute(overloads('run')[0]!)).toBe(false);
});

test('tells tables, columns and overloads apart', async () => {
  await change(`grant usage on schema api to ${role}`);
  const privileges = await privilegesOf(role);
  const commands = ['select', 'insert', 'update', 'delete'] as const;
  const allowed = (name: string, column?: string) =>
    commands.filter((each) => privileges.has(each, table(name), column));

  expect(allowed('open')).toEqual(['select', 'delete']);
  expect(allowed('open', 'id')).toEqual(['select', 'delete']);
  expect(allowed('partial')).toEqual(['select', 'update']);
  expect(allowed('partial', 'id')).toEqual(['select']);
  expect(allowed('partial', 'secret')).toEqual(['update']);
  expect(allowed('closed')).toEqual([]);
  expect(overloads('run').map((routine) => privileges.canExecute(routine))).toEqual([true, false]);
});

test.each(['no such role', 'public', '', 'a\0b'])('the unknown role %j may do nothing', async (name) => {
  expect((await privilegesOf(name)).has('select', table('open'))).toBe(false);
});
