import { startApp, type TestApp, type TestProject } from '../../support';
import { ALICE, found, librarySql, NEAREST, search } from './library';

let app: TestApp;
let project: TestProject;

beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({
    sql: `${librarySql('real[]', '{}')}
      create view doubles as select id, embedding::float8[] from docs;
      create table ragged (id int, embedding real[]);
      insert into ragged values (1, '{1,0}'), (2, '{1,1,0}'), (3, '{1,null,0}'), (4, '{NaN,0,0}'), (5, '{}');
      create table many as select id, array[id, 1, 0]::real[] as embedding from generate_series(1, 1100) id;
      create table vector (id int);
      create table search (id int);`,
  });
});
afterAll(() => app.close());

describe.each(['docs', 'doubles'])('in %s', (table) => {
  it.each(NEAREST)('measures $metric', async ({ metric, rows }) => {
    expect((await search(project.service, { table, metric })).body).toEqual(rows);
  });
});

it('answers every column by cosine distance unless told otherwise', async () => {
  const { body } = await search(project.service, { select: undefined, limit: 1 });
  expect(body).toEqual([{ id: 1, author_id: 1, owner: null, embedding: [1, 0, 0], _distance: 0 }]);
});

it.each([
  ['docs', 1e-30],
  ['docs', 1e30],
  ['doubles', 1e-46],
])('finds in %s the direction of a vector of %d', async (table, size) => {
  expect(await found(project.service, { table, vector: [size, 0, 0] })).toEqual([1, 2, 3, 4]);
});

it('keeps rows up to and at the threshold', async () => {
  expect(await found(project.service, { threshold: 1 })).toEqual([1, 2, 3]);
  expect(await found(project.service, { metric: 'inner_product', threshold: -2 })).toEqual([2]);
  expect(await found(project.service, { table: 'ragged', threshold: -1 })).toEqual([]);
});

it.each(['cosine', 'l2', 'inner_product'])('leaves out arrays that have no %s distance', async (metric) => {
  expect(await found(project.service, { table: 'ragged', metric })).toEqual([2]);
});

it('answers ten rows by default, and no more than maxRows', async () => {
  expect(await found(project.service, { table: 'many' })).toHaveLength(10);
  const response = await search(project.service, { table: 'many', limit: 5000 });
  expect(response.body).toHaveLength(1000);
  expect(response.headers['rowgate-truncated']).toBe('true');
});

it('lets anon keys search the rows that RLS shows them', async () => {
  expect(await found(project.anon)).toEqual([1, 2, 3]);
  expect(await found(project.user({ sub: ALICE }))).toEqual([1, 2, 3, 4]);
  expect((await search(project.anon, { table: 'many' })).status).toBe(401);
  expect((await app.http.post('/rest/v1/vector/search').send({})).status).toBe(401);
});

it('filters and embeds', async () => {
  const select = ['id', { authors: { select: ['name'] } }];
  const { body } = await search(project.anon, { select, where: { 'authors.name': { $eq: 'Bo' } } });
  expect(body).toEqual([{ id: 2, authors: { name: 'Bo' }, _distance: expect.closeTo(0.4) }]);
});

it('keeps to the depth of the tier', async () => {
  const nest = (...names: string[]): unknown[] =>
    names[0] ? [{ [names[0]]: { select: nest(...names.slice(1)) } }] : ['id'];
  expect((await search(project.anon, { select: nest('authors', 'countries') })).status).toBe(200);
  const deep = await search(project.anon, { select: nest('authors', 'countries', 'authors') });
  expect([deep.status, deep.body.message]).toEqual([400, expect.stringContaining('2')]);
});

it('keeps to a permission map, in embeds and joins too', async () => {
  const created = await app.admin
    .post(`/admin/v1/projects/${project.id}/keys`)
    .send({ role: 'custom', permissions: { docs: ['read'] } });
  const key = project.withKey(created.body.key as string);
  expect(await found(key)).toEqual([1, 2, 3, 4]);
  for (const body of [
    { table: 'many' },
    { select: [{ authors: { select: ['name'] } }] },
    { join: { authors: {} }, where: { 'authors.name': { $eq: 'Bo' } } },
  ]) {
    expect((await search(key, body)).status).toBe(403);
  }
});

it.each([
  [{ vector: [1, 0] }, 'Expected a vector of 3 numbers at $.vector, not 2'],
  [{ vector: [1, '0', 0] }, '$.vector[1]: expected a number'],
  [{ vector: [] }, '$.vector: expected 1 to 16000 numbers'],
  [{ vector: [0, 0, 0] }, 'no cosine distance'],
  [{ vector: [1e-46, 0, 0] }, 'no cosine distance'],
  [{ table: 'doubles', vector: [1e-200, 0, 0] }, 'no cosine distance'],
  [{ table: 'doubles', vector: [1e200, 0, 0], metric: 'l2' }, '$.vector: the numbers are out of range'],
  [{ vector: [1e60, 0, 0] }, 'out of range'],
  [{ column: 'id' }, '"id" has the type int4'],
  [{ column: 'nothing' }, 'nothing'],
  [{ metric: 'dot' }, '$.metric: expected one of cosine, l2, inner_product'],
  [{ limit: 0 }, '$.limit'],
  [{ efSearch: 1001 }, '$.efSearch'],
  [{ threshold: '1' }, '$.threshold'],
  [{ order: [] }, '$.order: unknown field'],
  [{ select: [{ n: { aggregate: 'count' } }] }, 'no aggregate'],
  [{ select: ['_distance'] }, 'has _distance already'],
])('refuses %j', async (body, words) => {
  const response = await search(project.service, body);
  expect([response.status, response.body.message]).toEqual([400, expect.stringContaining(words)]);
});

it('leaves tables named like the route alone', async () => {
  for (const table of ['vector', 'search']) {
    await project.service.post(`/rest/v1/${table}`).send({ id: 1 }).expect(201);
    await project.service.get(`/rest/v1/${table}`).expect(200, [{ id: 1 }]);
  }
});

it('is listed in OpenAPI', async () => {
  const { body } = await project.anon.get('/rest/v1/');
  expect(Object.keys(body.paths as object)).toContainEqual(expect.stringMatching(/\/vector\/search$/));
});
