import { useCatalog } from './catalog-fixture';

const { catalog, schema, table, introspect } = useCatalog(`
  comment on schema api is 'The shop';
  create type mood as enum ('sad', 'glad');
  alter type mood add value 'calm' before 'glad';
  create domain hidden.money as numeric(12, 2) not null default 0;
  create domain extra.price as hidden.money;
  create type pair as (a int, b text);
  create function hidden.show(extra.price) returns json language sql as 'select to_json($1::text)';
  create cast (extra.price as json) with function hidden.show as implicit;
  create function hidden.parse(text) returns extra.price language sql as 'select null::extra.price';
  create cast (text as extra.price) with function hidden.parse;

  create table hidden.owners (id int primary key);
  create table goods (
    id bigint generated always as identity primary key,
    gone int,
    code char(3) unique default 'abc',
    price extra.price,
    moods mood[],
    twice bigint generated always as (id * 2) stored,
    owner int references hidden.owners on delete cascade,
    "odd ""name""" serial
  );
  alter table goods drop column gone, enable row level security;
  create index cheap on goods (owner, lower(code)) include (moods) where price < 5;
  comment on table goods is 'For sale';
  comment on column goods.code is 'Short';

  create function noop() returns trigger language plpgsql as 'begin return new; end';
  create table events (at date primary key) partition by range (at);
  create table events_rest partition of events default;
  create trigger noted before insert on events_rest for each row execute function noop();
  create table empty ();
  create view plain as select code as label, twice from goods;
  create view nested as select label from plain;
  create view event_days as select at from events;
  create view totals as select count(*) from goods;
  create view inbox as select distinct code from goods;
  create trigger redirected instead of insert on inbox for each row execute function noop();
  create materialized view frozen as select id from goods;
  create foreign data wrapper nowhere;
  create server far foreign data wrapper nowhere;
  create foreign table remote (id int) server far;
`);

const column = (name: string, of = 'goods') => table(of).columns.get(name)!;

test('lists tables and views of the exposed schema, without partitions', () => {
  expect(schema().comment).toBe('The shop');
  expect([...schema().tables.values()].map(({ name, kind }) => `${name}: ${kind}`)).toEqual([
    'empty: table',
    'event_days: view',
    'events: partitioned table',
    'frozen: materialized view',
    'goods: table',
    'inbox: view',
    'nested: view',
    'plain: view',
    'remote: foreign table',
    'totals: view',
  ]);
});

test('describes columns in their order', () => {
  expect([...table('goods').columns.keys()]).toEqual(['id', 'code', 'price', 'moods', 'twice', 'owner', 'odd "name"']);
  expect(column('id')).toMatchObject({
    identity: 'always',
    nullable: false,
    defaultSql: "nextval('api.goods_id_seq'::regclass)",
  });
  expect(column('code')).toMatchObject({
    type: { schema: 'pg_catalog', sql: 'bpchar', base: 'bpchar', category: 'S' },
    declaredType: 'character(3)',
    storageType: 'character(3)',
    nullable: true,
    defaultSql: "'abc'::bpchar",
    comment: 'Short',
  });
  expect(column('twice')).toMatchObject({ generated: true, defaultSql: null });
  expect(column('moods').type).toMatchObject({ sql: 'api.mood[]', element: { enumLabels: ['sad', 'calm', 'glad'] } });
  expect(column('twice').type).toBe(column('id').type);
});

test('looks beneath a chain of domains, and takes implicit casts only', () => {
  expect(column('price')).toMatchObject({
    type: { sql: 'extra.price', base: 'numeric', toJson: { schema: 'hidden', name: 'show' }, fromText: undefined },
    declaredType: 'extra.price',
    storageType: 'numeric(12,2)',
    nullable: false,
    defaultSql: '0',
  });
});

test('describes keys and indexes', () => {
  expect(table('goods')).toMatchObject({
    comment: 'For sale',
    rowSecurity: true,
    primaryKey: ['id'],
    uniqueKeys: [['id'], ['code']],
    foreignKeys: [
      { columns: ['owner'], target: { schema: 'hidden', name: 'owners' }, targetColumns: ['id'], cascades: true },
    ],
  });
  expect(table('goods').indexes).toMatchObject([
    { name: 'cheap', method: 'btree', columns: ['owner', null], predicate: expect.stringContaining('price') as string },
    { name: 'goods_code_key', unique: true, primary: false, valid: true, predicate: null },
    { name: 'goods_pkey', primary: true },
  ]);
});

test.each([
  ['goods', true, true, true],
  ['nested', true, true, true],
  ['inbox', true, false, false],
  ['totals', false, false, false],
  ['frozen', false, false, false],
  ['remote', false, false, false],
])('knows which writes %s takes', (name, insertable, updatable, deletable) => {
  expect(table(name)).toMatchObject({ insertable, updatable, deletable });
});

test('gives a view the defaults and dependencies of what it reads', () => {
  expect(column('label', 'nested').defaultSql).toBe("'abc'::bpchar");
  expect(column('twice', 'plain').defaultSql).toBeNull();
  expect(table('nested').dependsOn.map(({ name }) => name)).toEqual(['plain', 'goods']);
});

test('counts the triggers of partitions and beneath views, but not those of foreign keys', () => {
  expect(['events', 'event_days', 'goods'].map((name) => table(name).hasTriggers)).toEqual([true, true, false]);
});

test('offers the types of the exposed schemas and the search path for casts', () => {
  expect(Object.fromEntries(catalog().castableTypes)).toEqual({ api: new Set(['mood']), extra: new Set(['price']) });
});

test('treats a schema that does not exist as empty', async () => {
  const { schemas } = (await introspect({ schemas: ['absent'], extraSearchPath: [] })).catalog;
  expect(schemas.get('absent')).toMatchObject({ tables: new Map(), routines: new Map() });
});
