import type { ColumnPair, Relationship } from '@rowgate/catalog';
import { useCatalog } from './catalog-fixture';

const { table } = useCatalog(String.raw`
  create table teams (id int primary key, parent int references teams);
  create table players (id int primary key, team int references teams);
  create table licences (player int unique references players);
  create table matches (season int, round int, primary key (season, round));
  create table lineups (
    player int references players, s int, r int, primary key (player, s, r),
    constraint played_in foreign key (r, s) references matches (round, season)
  );
  create table sponsors (id int primary key);
  create table deals (id int primary key, sponsor int references sponsors, team int references teams);

  create table days (day date primary key) partition by range (day);
  create table days_rest partition of days default;
  create table visits (day date references days) partition by range (day);
  create table visits_rest partition of visits default;

  create table hidden.authors (gone int, id int primary key, name text);
  alter table hidden.authors drop column gone;
  create table hidden.books (id int primary key, author int constraint written_by references hidden.authors);
  create table hidden.tags (id int primary key);
  create table hidden.taggings (
    book int references hidden.books, tag int references hidden.tags, primary key (book, tag)
  );
  create view hidden.step as select id as ":resorigtbl", name as "}) {x \" from hidden.authors;
  create view authors as
    with listed as (select * from hidden.step)
    select (select max(id) from hidden.tags) as ":resno", "}) {x \" as ":targetList", ":resorigtbl" as author_id
    from listed order by length("}) {x \");
  create materialized view books as select id, author, author as writer from hidden.books;
  create view tags as select id from hidden.tags;
  create view taggings as select book, tag from hidden.taggings;
  create view half_keys as select s from lineups;
  create view unions as select id from sponsors union select id from sponsors;
  create view offsets as select id + 1 as id from sponsors;
  create view ping as select 1 as id;
  create view pong as select id from ping;
  create or replace view ping as select id from pong;

  create table shops (id int primary key);
  create table tills (shop int references shops);
  create function tills(shops) returns setof tills language sql as 'select * from api.tills';
  create function extra.main_shop(tills) returns setof shops rows 1 language sql as 'select * from api.shops';
  create function hidden.unseen(tills) returns setof shops language sql as 'select * from api.shops';
`);

const pairs = (columns: readonly ColumnPair[]) => columns.map((pair) => pair.join('=')).join(',');

function summary(way: Relationship) {
  const start = `${way.kind} ${way.target.name}`;
  if (way.kind === 'computed') return `${start} by ${way.routine.name}${way.toOne ? ', to one' : ''}`;
  if (way.kind !== 'many-to-many') return `${start} ${pairs(way.columns)}${way.holdsKey ? ' held' : ''}`;
  return `${start} ${pairs(way.columns)} via ${way.junction.name} ${pairs(way.targetColumns)}`;
}

const waysFrom = (name: string) => table(name).relationships.map(summary).sort();

test('follows a foreign key both ways, a self-reference too', () => {
  expect(waysFrom('teams')).toEqual([
    'many-to-one teams parent=id held',
    'one-to-many deals id=team',
    'one-to-many players id=team',
    'one-to-many teams id=parent',
  ]);
});

test('finds one-to-one, and many-to-many over a composite key', () => {
  expect(waysFrom('licences')).toEqual(['one-to-one players player=id held']);
  expect(waysFrom('players')).toEqual([
    'many-to-many matches id=player via lineups round=r,season=s',
    'many-to-one teams team=id held',
    'one-to-many lineups id=player',
    'one-to-one licences id=player',
  ]);
  expect(table('matches').relationships).toMatchObject([
    { constraint: 'played_in' },
    { constraints: ['played_in', 'lineups_player_fkey'] },
  ]);
});

test('sees no junction in a table whose foreign keys are outside its primary key', () => {
  expect(waysFrom('sponsors')).toEqual(['one-to-many deals id=sponsor']);
});

test('relates partitioned tables once', () => {
  expect(waysFrom('days')).toEqual(['one-to-many visits day=day']);
  expect(table('visits').foreignKeys).toHaveLength(1);
});

test('relates views through hidden schemas, whatever their columns are called, once for each copy of a key', () => {
  expect(waysFrom('authors')).toEqual(['one-to-many books author_id=author', 'one-to-many books author_id=writer']);
  expect(table('authors').relationships).toMatchObject([{ constraint: 'written_by' }, { constraint: 'written_by' }]);
});

test('takes a view for a junction', () => {
  expect(waysFrom('tags')).toEqual(['many-to-many books id=tag via taggings id=book', 'one-to-many taggings id=tag']);
});

test('gives a view the primary keys that it shows whole', () => {
  expect(table('authors')).toMatchObject({ primaryKey: ['author_id'], uniqueKeys: [] });
  expect(table('taggings').primaryKey).toEqual(['book', 'tag']);
});

test.each(['half_keys', 'unions', 'offsets', 'ping', 'pong'])('finds no keys in the view %s', (name) => {
  expect(table(name)).toMatchObject({ primaryKey: [], relationships: [] });
});

test('adds computed relationships, which replace detected ones of their name', () => {
  expect(waysFrom('shops')).toEqual(['computed tills by tills']);
  expect(waysFrom('tills')).toEqual(['computed shops by main_shop, to one', 'many-to-one shops shop=id held']);
});
