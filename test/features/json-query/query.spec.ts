import fc from 'fast-check';
import { EXAMPLES } from './examples-schema';
import { query, useProject } from './support';

const { it: app, run, get, keyWith } = useProject(EXAMPLES);
const teams = (rest: object) => ({ from: 'teams', ...rest });

it.each([
  [{}, '$.from'],
  [teams({ type: 'drop' }), '$.type'],
  [teams({ values: {} }), '$.values'],
  [teams({ refs: {} }), '$.refs'],
  [teams({ type: 'insert', values: [{}, 1] }), '$.values[1]'],
  [teams({ type: 'insert', values: {}, where: {} }), '$.where'],
  [teams({ type: 'delete', limit: 1 }), '$.limit'],
  [teams({ $meta: { maxAffected: 1 } }), '$.$meta.maxAffected'],
  [teams({ $meta: { headers: { Authorization: 'Bearer x' } } }), '$.$meta.headers.Authorization'],
  [teams({ $meta: { headers: { 'Accept-Profile': 'other' } } }), '$.$meta.headers["Accept-Profile"]'],
  [teams({ select: ['id', 'name'], group: ['id'] }), '$.group'],
  [teams({ where: { $filter: { column: 'id', operator: '= 1 or', value: 1 } } }), '$.where.$filter.operator'],
  [{ type: 'rpc', function: 'size', args: '!', inputType: 'binary' }, '$.args'],
])('refuses %j at %s', async (document, details) => {
  expect((await run(document).expect(400)).body).toMatchObject({ code: 'RG101', details });
});

it('is judged by what it does', async () => {
  await query(app.project.anon, { from: 'categories', select: ['id'] }).expect(200, [{ id: 1 }]);
  await query(app.project.anon, { type: 'insert', from: 'categories', values: { id: 2 } }).expect(403);
  await query(app.project.anon, teams({})).expect(401);
  const key = await keyWith({ teams: ['read'] });
  await query(key, teams({})).expect(200);
  await query(key, teams({ join: { competitions: { type: 'inner' } } })).expect(403);
  await run(teams({ schema: 'pg_catalog' })).expect(406);
});

it('answers as the table routes do', async () => {
  const page = { from: 'orders', select: ['id'], order: [{ column: 'id' }], limit: 1, offset: 1 };
  await run({ ...page, $meta: { count: 'exact' } })
    .expect(206, [{ id: 2 }])
    .expect('Content-Range', '1-1/3');
  const { text } = await app.project.service.get('/rest/v1/orders?select=id&id=eq.2').accept('text/csv');
  await run(page).accept('text/csv').expect(200, text);
  await run({ ...page, $meta: { headers: { Accept: 'text/csv' } } }).expect(200, text);
  await run({ from: 'orders', $meta: { head: true, count: 'exact' } })
    .expect('Content-Range', '0-2/3')
    .expect('Content-Length', '0');
  await run({
    from: 'orders',
    select: ['id', 'billing_address_id'],
    where: { id: { $eq: 2 } },
    $meta: { stripNulls: true },
  }).expect([{ id: 2 }]);
});

it('checks cardinality and maxAffected', async () => {
  const some = (cardinality: string, $lt: number) =>
    run({ from: 'orders', select: ['id'], where: { id: { $lt } }, $meta: { cardinality } });
  expect((await some('maybe', 1).expect(200)).text).toBe('null');
  await some('maybe', 2).expect(200, { id: 1 });
  await some('maybe', 3).expect(406);
  await some('one', 1).expect(406);
  await run({ type: 'delete', from: 'orders', where: { id: { $gt: 0 } }, $meta: { maxAffected: 2 } }).expect(400);
  expect(await get('orders')).toHaveLength(3);
});

it('keeps digits', async () => {
  const n = '12345678901234567890.1234567890';
  for (const args of [`{"n":${n}}`, `[${n}]`])
    expect((await run(`{"type":"rpc","function":"same","args":${args}}`)).text).toBe(n);
  const insert = `{"type":"insert","from":"products","values":{"price":${n}},"select":["price"],"$meta":{"rollback":true}}`;
  expect((await run(insert).expect(201)).text).toBe(`[{"price":${n}}]`);
  expect(await get('products')).toHaveLength(3);
});

it('keeps custom headers apart from the real ones', async () => {
  const read = async (name: string) =>
    JSON.parse(
      (
        await run({ type: 'rpc', function: 'setting', args: { name }, $meta: { headers: { 'X-User': 'root' } } }).set(
          'X-User',
          'ada',
        )
      ).body,
    );
  expect(await read('request.headers')).toMatchObject({ 'x-user': 'ada' });
  expect(await read('request.meta_headers')).toEqual({ 'x-user': 'root' });
});

it('explains for a service key alone while plans are off', async () => {
  const document = { from: 'categories', $meta: { explain: { analyze: true, wal: false } } };
  expect(JSON.parse((await run(document).expect(200)).text)[0].Plan).toHaveProperty('Actual Rows');
  await query(app.project.anon, document).expect(406);
});

it.each([
  [{ join: { nominations: { type: 'inner' } }, where: { id: { $gt: 0 } } }],
  [{ join: { directors: {} }, where: { 'directors.first_name': { $eq: 'Mae' } } }],
])('narrows a write by %j', async (narrowing) => {
  await run({
    type: 'update',
    from: 'films',
    values: { year: 1 },
    select: ['id'],
    ...narrowing,
    $meta: { rollback: true, count: 'exact' },
  })
    .expect(200, [{ id: 2 }])
    .expect('Content-Range', '0-0/1');
});

it('narrows a delete by the filter of an inner embed', async () => {
  const select = ['id', { author: { select: ['name'], where: { name: { $eq: 'Bo' } } } }];
  await run({
    type: 'delete',
    from: 'posts',
    join: { author: { type: 'inner' } },
    select,
    where: { id: { $gt: 1 } },
  }).expect(200);
  expect(await get('posts?select=id&order=id')).toEqual([{ id: 1 }, { id: 2 }]);
});

it('lists both routes in OpenAPI', async () => {
  const paths = Object.keys((await get('')).paths).join();
  expect(paths).toContain('/_query');
  expect(paths).toContain('/_transaction');
});

it('answers a URL and its JSON twin alike', async () => {
  type Twin = { url: string; json: object };
  const test = fc
    .tuple(
      fc.constantFrom('id', 'price', 'a'),
      fc.constantFrom('eq', 'neq', 'gt', 'gte', 'lt', 'lte'),
      fc.constantFrom(5, 50, 124, 200),
    )
    .map(([column, operator, value]): Twin => ({
      url: `${column}.${operator}.${value}`,
      json: { [column]: { [`$${operator}`]: value } },
    }));
  const group = (member: fc.Arbitrary<Twin>) =>
    fc
      .tuple(fc.constantFrom('and', 'or'), fc.boolean(), fc.array(member, { minLength: 1, maxLength: 3 }))
      .map(([kind, not, members]): Twin => {
        const json = { [`$${kind}`]: members.map((one) => one.json) };
        return {
          url: `${not ? 'not.' : ''}${kind}(${members.map((one) => one.url).join()})`,
          json: not ? { $not: json } : json,
        };
      });
  const select = fc.subarray<{ url: string; json: unknown }>(
    [
      { url: 'name', json: 'name' },
      { url: 'cost:price::text', json: { cost: { column: 'price', cast: 'text' } } },
      { url: 'theme:metadata->theme', json: { theme: { column: 'metadata', path: '$.theme' } } },
      { url: 'reviews(rating)', json: { reviews: { select: ['rating'] } } },
      { url: '...categories(active)', json: { categories: { select: ['active'], spread: true } } },
    ],
    { minLength: 1 },
  );
  const property = fc.asyncProperty(
    select,
    group(fc.oneof(test, group(test))),
    fc.constantFrom('asc', 'desc'),
    fc.nat(3),
    fc.nat(2),
    async (items, where, direction, limit, offset) => {
      const url = `select=${items.map((one) => one.url).join()}&and=(${where.url})&order=a.${direction}.nullslast&limit=${limit}&offset=${offset}`;
      const byUrl = await app.project.service.get(`/rest/v1/products?${url}`).expect(200);
      await run({
        from: 'products',
        select: items.map((one) => one.json),
        where: where.json,
        order: [{ column: 'a', direction }],
        limit,
        offset,
      })
        .expect(200, byUrl.text)
        .expect('Content-Range', byUrl.get('Content-Range')!);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 50 });
});

it('streams, unless the rows must be counted', async () => {
  await run({ from: 'orders' })
    .accept('text/csv')
    .set('Prefer', 'stream')
    .expect(200)
    .expect('Transfer-Encoding', 'chunked');
  await run({ from: 'orders', $meta: { cardinality: 'one' } })
    .accept('application/x-ndjson')
    .expect(406);
});

it('honours If-Match', async () => {
  const { headers } = await app.project.service.get('/rest/v1/teams?id=eq.1');
  const rename = (name: string) =>
    run(teams({ type: 'update', values: { name }, where: { id: { $eq: 1 } } })).set('If-Match', headers.etag!);
  await rename('Blues').expect(200);
  await rename('Greens').expect(412);
});
