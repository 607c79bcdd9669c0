import { containing, ids, inBothModes, refused, serve, startSingleDatabase } from '../../features/rest/modes';
import { expectIndex, query } from './helpers';

const TABLES = `
  create table teams (id int primary key, name text);
  create table people (id int primary key, name text, data jsonb, team_id int references teams);
  insert into teams values (1, 'Harbour pilots'), (2, 'Glassblowers');
  insert into people values (1, 'Jonathan', '{"town":"Hamburg"}', 1), (2, 'Margaret', '{"town":"Lisbon"}', 2),
    (3, 'Dr Jonathon Livingston of the far north', '{}', 2);
  create function everyone() returns setof people stable language sql as 'select * from people';
  create function echo(name text) returns text immutable language sql as 'select name';`;
const INDEXED = `
  create table words (id int primary key, a text, b text);
  insert into words select n, md5(n::text), md5(n::text) from generate_series(1, 10000) n;
  create index words_gin on words using gin (a gin_trgm_ops) with (fastupdate = off);
  create index words_gist on words using gist (b gist_trgm_ops);
  analyze words;`;
const HASH = 'c4ca4238a0b923820dcc509a6f75849b';

inBothModes(
  `create extension pg_trgm; ${TABLES} ${INDEXED}`,
  [
    ['/people?name=trgm.jonathon', ids(1)],
    ['/people?name=similar.jonathon', ids(1)],
    ['/people?name=trgm_word.livingstone', ids(3)],
    ['/people?name=not.trgm.jonathon&order=id', ids(2, 3)],
    ['/people?or=(name.trgm.margret,and(id.eq.1,name.trgm."jonathon, )"))&order=id', ids(1, 2)],
    ['/people?data->>town=trgm.hamburk', ids(1)],
    ['/people?select=id,teams!inner()&teams.name=trgm_word.miners', []],
    ['/people?select=id,teams!inner()&teams.name=trgm_word.pilot', ids(1)],
    ["/people?name=trgm.');drop table people;--", []],
    ['/rpc/everyone?name=trgm.margret', ids(2)],
    ['/rpc/echo?name=similar.x', 'similar.x'],
    ['/people?order=name.trgm(jonathon)', ids(1, 3, 2)],
    ['/people?order=name.trgm_word(jonathon).desc', ids(2, 1, 3)],
    ['/people?select=id,teams()&order=teams(name).trgm(glass),id', ids(2, 3, 1)],
    ['/people?select=gap:name.trgm(margaret)&id=eq.2', [{ gap: 0 }]],
    ['PATCH /people?name=trgm.margret', ids(2), { send: { team_id: 1 }, prefer: 'return=representation' }],
    query({ from: 'people', where: { data: { path: '$.town', $trgm: 'lisbonn' } } }, ids(2)),
    query({ from: 'people', where: { $filter: { column: 'name', operator: 'trgm', value: 'margret' } } }, ids(2)),
    query({ from: 'people', order: [{ column: 'name', distance: { $trgm: 'jonathon' } }] }, ids(1, 3, 2)),
    query({ from: 'people', order: [{ column: 'name', distance: { $far: 'x' } }] }, refused(400, 'RG825')),
    query({ from: 'people', where: { name: { $trgm: 5 } } }, refused(400, 'RG824', { details: '$.where.name.$trgm' })),
    ['/people?id=trgm.1', refused(400, 'RG822', { hint: containing('text') })],
    ['/people?or=(name.trgm.a[b)', refused(400, 'PGRST100')],
    ['/people?order=name.trgm(a)&cursor=', refused(400, expect.any(String), { message: containing('distance') })],
    ['/people?name=bbox.POINT(1 2)', refused(400, 'RG820', { hint: containing('CREATE EXTENSION "postgis"') })],
    ['/people?order=name.vec_l2([1])', refused(400, 'RG820', { hint: containing('CREATE EXTENSION "vector"') })],
  ],
  (client) => {
    test.each([
      ['a=trgm.c4ca42', 'words_gin'],
      ['a=trgm_word.c4ca42', 'words_gin'],
      [`order=b.trgm(${HASH})&limit=3`, 'words_gist'],
      [`order=b.trgm_word(${HASH})&limit=3`, 'words_gist'],
    ])('%s uses %s', (filter, index) => expectIndex(client, `/words?${filter}`, index));
  },
);

describe('in a schema off the search path', () => {
  const sql = `create schema tools; grant usage on schema tools to public; create extension pg_trgm schema tools;
    ${TABLES}`;
  serve(() => startSingleDatabase(sql), [['/people?name=trgm_word.jonathon&order=name.trgm(jonathon)', ids(1, 3)]]);
});
