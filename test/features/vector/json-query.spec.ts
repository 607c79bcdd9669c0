import { jsonText } from '@rowgate/ast';
import { parseDocument } from '@rowgate/json-query';
import fc from 'fast-check';
import { startApp, type TestApp, type TestProject } from '../../support';
import { found, search } from './library';

let app: TestApp;
let project: TestProject;

beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({
    tier: 'pro',
    sql: `
      create table directors (id int primary key, name text);
      create table docs (
        id int primary key, embedding real[], title text, big int8, seen bool, tags text[], meta jsonb, raw json,
        years int4range, director_id int references directors, writer_id int references directors
      );
      create table actors (id int primary key, doc_id int references docs, name text, age int);
      insert into directors values (1, 'Varda'), (2, 'Ozu');
      insert into docs values
        (1, '{1,0,0}', 'Red cats', 9007199254740993, true, '{a,"b\\"c"}', '{"n": 10, "s": "x", "on": true, "l": ["a"]}', '[1]', '[1,5)', 1, 2),
        (2, '{1,1,0}', 'Blue dogs', 9007199254740992, false, '{d}', '{"n": 9, "s": "y", "a.b": 1}', '{"k": 1}', '[5,9)', 2, 2),
        (3, '{0,1,0}', null, null, null, null, '["a"]', null, null, null, null),
        (4, '{-1,0,0}', 'red', 1, true, '{}', '{"n": null}', null, '[20,30)', 1, 1);
      insert into actors values (1, 1, 'Jo', 30), (2, 1, 'Al', 60), (3, 2, 'Jo', 60);`,
  });
});
afterAll(() => app.close());

const join = { actors: {}, director: { from: 'directors', hint: 'director_id' } };
const send = (fields: string) =>
  project.service
    .post('/rest/v1/vector/search')
    .type('json')
    .send(`{"table": "docs", "column": "embedding", "vector": [1, 0, 0], ${fields}}`);

it.each<[object, number[]]>([
  [{ id: { $gt: 1, $lte: 3 } }, [2, 3]],
  [{ id: { $gte: 2, $lt: 4, $neq: 3 } }, [2]],
  [{ title: { $eq: null } }, [3]],
  [{ title: { $neq: null, $notIn: ['red'] } }, [1, 2]],
  [{ title: { $isDistinct: 'red' } }, [1, 2, 3]],
  [{ id: { $in: [] } }, []],
  [{ id: { $in: [1, '4'] } }, [1, 4]],
  [{ id: { $gtAll: [1, 2], $ltAny: [0, 4] } }, [3]],
  [{ seen: { $is: 'unknown' } }, [3]],
  [{ seen: { $not: { $is: true } } }, [2, 3]],
  [{ title: { $like: 'Red%' } }, [1]],
  [{ title: { $like: 'Red*' } }, []],
  [{ title: { $ilikeAll: ['red%', '%s'] } }, [1]],
  [{ title: { $iregexAny: ['^RED$', 'dog'] } }, [2, 4]],
  [{ title: { $textSearch: { query: 'cat or dog', type: 'websearch', config: 'english' } } }, [1, 2]],
  [{ tags: { $contains: ['b"c'] } }, [1]],
  [{ tags: { $containedBy: ['d', 'e'] } }, [2, 4]],
  [{ tags: { $overlaps: '{a,d}' } }, [1, 2]],
  [{ meta: { $contains: ['a'] } }, [3]],
  [{ meta: { $eq: { n: null } } }, [4]],
  [{ meta: { $in: [['a'], { n: null }] } }, [3, 4]],
  [{ raw: { $contains: { k: 1 } } }, [2]],
  [{ meta: { path: '$.s', $eq: 'x' } }, [1]],
  [{ meta: { path: '$.s', $in: ['y', 'z'] } }, [2]],
  [{ meta: { path: '$.n', $gt: 9 } }, [1]],
  [{ meta: { path: '$.n', $lt: 10 } }, [2]],
  [{ meta: { path: '$.n', $is: null } }, [3, 4]],
  [{ meta: { path: '$.on', $not: { $is: true } } }, [2, 3, 4]],
  [{ meta: { path: '$.l', $contains: ['a'] } }, [1]],
  [{ meta: { path: '$["a.b"]', $eq: 1 } }, [2]],
  [{ tags: { path: '$[0]', $eq: 'd' } }, [2]],
  [{ years: { $contains: 5 } }, [2]],
  [{ years: { $overlaps: [8, null] } }, [2, 4]],
  [{ years: { $rangeAdjacent: '[9,20)' } }, [2, 4]],
  [{ years: { $rangeGt: [1, 5] } }, [2, 4]],
  [{ years: { $rangeLt: [5, 6] } }, [1]],
  [{ years: { $rangeGte: [5, 6] } }, [2, 4]],
  [{ years: { $rangeLte: [5, 9] } }, [1, 2]],
  [{ $or: [{ id: { $eq: 3 } }, { $match: { seen: true, title: 'red' } }] }, [3, 4]],
  [{ $not: { $and: [{ id: { $gte: 2 } }, { id: { $lte: 3 } }] } }, [1, 4]],
  [{ $filter: { column: 'tags', operator: 'cs', value: ['d'] } }, [2]],
  [{ $filter: { column: 'id', operator: '$in', value: [3] } }, [3]],
  [{ actors: { $eq: null } }, [3, 4]],
  [{ actors: { $neq: null } }, [1, 2]],
  [{ 'actors.name': { $eq: 'Jo' }, 'actors.age': { $eq: 60 } }, [2]],
  [{ $or: [{ 'director.name': { $eq: 'Ozu' } }, { 'actors.name': { $eq: 'Al' } }] }, [1, 2]],
])('filters by %j', async (where, ids) => {
  expect(await found(project.service, { join, where })).toEqual(ids);
});

it('keeps the digits of a number', async () => {
  const { text } = await send('"select": ["id", "big"], "where": {"big": {"$eq": 9007199254740993}}');
  expect(text).toBe('[{"id":1,"big":9007199254740993,"_distance":0}]');
});

it('drops rows by an inner join that shows nothing', async () => {
  expect(await found(project.service, { join: { actors: { type: 'inner' } } })).toEqual([1, 2]);
});

it('selects every form of entry', async () => {
  const { body } = await search(project.service, {
    limit: 1,
    join: { ...join, writer: { from: 'directors', hint: 'writer_id' }, totals: { from: 'actors' } },
    where: { 'actors.name': { $eq: 'Jo' } },
    select: [
      { name: { column: 'title' }, id: { cast: 'text' } },
      { n: { column: 'meta', path: '$.n' }, first: { column: 'meta', path: '$.l[0]', cast: 'text' } },
      { actors: { select: ['name'], order: [{ column: 'age', direction: 'desc' }], limit: 1 } },
      { totals: { select: [{ n: { aggregate: 'count' }, mean: { column: 'age', aggregate: 'avg', cast: 'int' } }] } },
      { writer: { spread: true, select: [{ writer: { column: 'name' } }] } },
    ],
  });
  expect(body).toEqual([
    {
      name: 'Red cats',
      id: '1',
      n: 10,
      first: 'a',
      actors: [{ name: 'Al' }],
      totals: [{ n: 2, mean: 45 }],
      writer: 'Ozu',
      _distance: 0,
    },
  ]);
});

it('orders by a joined column, with nulls last unless told otherwise', async () => {
  const order = [{ column: 'writer.name', direction: 'desc' }];
  const docs = { select: ['id'], join: { writer: { from: 'directors', hint: 'writer_id' } }, order };
  const { body } = await search(project.service, {
    limit: 1,
    join,
    select: [{ director: { join: { docs: { hint: 'director_id' } }, select: [{ docs }] } }],
  });
  expect(body[0].director).toEqual({ docs: [{ id: 4 }, { id: 1 }] });
});

it.each([
  ['"where": {"id": 1}', '$.where.id'],
  ['"where": {"id": {}}', '$.where.id'],
  ['"where": {"id": {"$eqq": 1}}', '$.where.id.$eqq'],
  ['"where": {"id": {"$eq": 1}, "id": {"$eq": 2}}', '$.where.id'],
  ['"where": {"id": {"$gt": null}}', '$.where.id.$gt'],
  ['"where": {"id": {"$in": [1, {}]}}', '$.where.id.$in[1]'],
  ['"where": {"title": {"$eq": ["a"]}}', '$.where.title.$eq'],
  ['"where": {"title": {"$eq": "\\u0000"}}', '$.where.title.$eq'],
  ['"where": {"tags": {"$contains": "a"}}', '$.where.tags.$contains'],
  ['"where": {"meta": {"path": "$..a", "$eq": 1}}', '$.where.meta.path'],
  ['"where": {"$or": []}', '$.where.$or'],
  ['"where": {"$or": [{}]}', '$.where.$or[0]'],
  ['"where": {"$filter": {"column": "id", "operator": "= 1 or", "value": 1}}', '$.where.$filter.operator'],
  ['"where": {"actors.name": {"$eq": "Jo"}}', '$.where["actors.name"]'],
  ['"join": {"actors": {}}, "where": {"actors": {"$eq": 1}}', '$.where.actors'],
  ['"join": {"actors": {"type": "outer"}}', '$.join.actors.type'],
  ['"select": ["id", 1]', '$.select[1]'],
  ['"select": [{"a": {"colum": "id"}}]', '$.select[0].a.colum'],
  ['"select": [{"actors": {"select": [], "limit": -1}}]', '$.select[0].actors.limit'],
  ['"__proto__": {"limit": 1}', '$.__proto__'],
])('refuses %s at its path', async (fields, path) => {
  const { status, body } = await send(fields);
  expect([status, body.code, body.details]).toEqual([400, 'RG101', path]);
});

it.each([
  ['logic', `"where": ${'{"$not":'.repeat(40)}{"id": {"$eq": 1}}${'}'.repeat(40)}`, 'RG601'],
  ['conditions', `"where": {"$or": [${Array(1001).fill('{"id": {"$eq": 1}}').join()}]}`, 'RG601'],
  ['embeds', `"select": [${Array(101).fill('{"actors": {"select": []}}').join()}]`, 'RG601'],
  ['nesting', `"where": ${'['.repeat(20_000)}${']'.repeat(20_000)}`, 'RG101'],
])('bounds %s', async (_, fields, code) => {
  const { status, body } = await send(fields);
  expect([status, body.code]).toEqual([400, code]);
});

it('parses any JSON back to the same text', () => {
  const roundTrip = (value: unknown, indent: number) => {
    expect(jsonText(parseDocument(JSON.stringify(value, null, indent)).json)).toBe(JSON.stringify(value));
  };
  fc.assert(fc.property(fc.jsonValue(), fc.nat(2), roundTrip), { seed: 4, numRuns: 300 });
});
