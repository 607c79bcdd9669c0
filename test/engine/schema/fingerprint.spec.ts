import { useCatalog } from './catalog-fixture';

const SCHEMA = `
  create type hidden.mood as enum ('sad');
  create type hidden.pair as (a int);
  create domain hidden.code as text;
  create sequence hidden.numbers;
  create table hidden.owners (id int primary key);
  create table hidden.base (id int, owner int);
  create table things (
    id int generated always as identity, number int default nextval('hidden.numbers'),
    mood hidden.mood, code hidden.code, owner int references hidden.owners
  );
  create index by_mood on things (mood);
  create view shown as select id, owner from hidden.base;
  create table events (at date) partition by range (at);
  create table hidden.events_rest partition of events default;
  create function pair() returns hidden.pair language sql as 'select 1';
  create function hidden.show(hidden.code) returns json return '1'::json;
  create function hidden.noop() returns trigger language plpgsql as 'begin return new; end';
`;

const { introspect, change, catalog } = useCatalog(SCHEMA);
const twin = useCatalog(`create table hidden.uses_up_oids (id serial); ${SCHEMA}`);

let latest: Awaited<ReturnType<typeof introspect>> | undefined;

async function effectOf(sql: string) {
  const before = latest ?? (await introspect());
  await change(sql);
  const after = await introspect();
  latest = after;
  return {
    fingerprint: after.fingerprint !== before.fingerprint,
    version: after.catalog.version !== before.catalog.version,
  };
}

test('the same schema has the same version in another database', () => {
  expect(catalog().version).toMatch(/^[0-9a-f]{64}$/);
  expect(twin.catalog().version).toBe(catalog().version);
});

test.each([
  'create table added ()',
  'drop table added',
  'alter table things add column note text',
  'alter table things rename column note to remark',
  "alter table things alter column remark set default 'x'",
  'alter table things alter column remark set not null',
  'alter table things add unique (remark)',
  'alter table things enable row level security',
  "comment on column things.remark is 'A remark'",
  'comment on column things.remark is null',
  "comment on schema api is 'The API'",
  "comment on function pair is 'A pair'",
  'alter index by_mood rename to by_feeling',
  'drop index by_feeling',
  'alter sequence things_id_seq rename to thing_ids',
  'alter sequence hidden.numbers rename to figures',
  "alter type hidden.mood add value 'glad'",
  'alter type hidden.mood rename to feeling',
  'alter type hidden.pair add attribute b int',
  "alter domain hidden.code set default 'x'",
  'create cast (hidden.code as json) with function hidden.show as implicit',
  'alter function hidden.show rename to display',
  'alter table hidden.owners rename column id to number',
  'alter table hidden.base add foreign key (owner) references hidden.owners',
  'create or replace view shown as select id, owner + 0 as owner from hidden.base',
  'create trigger noted before insert on hidden.events_rest for each row execute function hidden.noop()',
  "create or replace function hidden.noop() returns trigger language plpgsql as 'begin /* response.status */ end'",
  'alter function pair stable',
  'create function extra.label(things) returns int return 1',
  "create type lonely as enum ('a')",
  "alter type lonely add value 'b'",
  'create type spare as (a int)',
  'alter type spare rename attribute a to b',
  'create trigger routed instead of insert on shown for each row execute function hidden.noop()',
  'create domain extra.unused as int',
  'alter schema hidden rename to concealed',
])('both change after: %s', async (sql) => {
  expect(await effectOf(sql)).toEqual({ fingerprint: true, version: true });
});

test.each([
  "insert into things (remark) values ('x'); analyze things",
  'create schema neighbour; create table neighbour.things (id int primary key)',
])('neither changes after: %s', async (sql) => {
  expect(await effectOf(sql)).toEqual({ fingerprint: false, version: false });
});
