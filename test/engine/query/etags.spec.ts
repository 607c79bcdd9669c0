import { ADA, BOB, SHOP } from './shop';
import { eventually, startApp, type TestApp, type TestProject } from '../../support';

const OBJECT = 'application/vnd.pgrst.object+json';
const PEN = '/rest/v1/products?id=eq.1';

let server: TestApp;
let shop: TestProject;

beforeAll(async () => {
  server = await startApp();
  shop = await server.createProject({
    sql: `${SHOP}
      grant delete on lines to authenticated;
      create function tagged() returns text stable
        return set_config('response.headers', '[{"etag": "W/\\"v1\\""}]', true);`,
  });
});
afterAll(() => server.close());

const tagOf = async (url: string, accept = '*/*', agent = shop.service) =>
  (await agent.get(url).accept(accept).expect(200)).headers.etag!;
const patch = (url: string, tag: string, body: object, agent = shop.service) =>
  agent.patch(url).set('If-Match', tag).send(body);

/** Lets requests reach a row that is locked, and then commits `sql` under them. */
async function behindLock<T>(sql: string, requests: PromiseLike<T>[]) {
  const client = await server.database.pool.connect();
  await client.query(`begin; set local search_path = ${shop.schema}; ${sql}`);
  const answers = Promise.all(requests);
  await eventually(async () => {
    const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
    return (await server.database.query(waiting)).rowCount === requests.length;
  });
  await client.query('commit');
  client.release();
  return answers;
}

describe('ETag', () => {
  it('is the same for GET and HEAD, and follows the bytes and their type', async () => {
    const tag = await tagOf(PEN);
    expect(tag).toMatch(/^"[\w.-]+"$/);
    await shop.service.head(PEN).expect(200).expect('ETag', tag);
    expect(await tagOf(PEN, 'application/vnd.pgrst.array+json;nulls=stripped')).not.toBe(tag);
    expect(await tagOf('/rest/v1/products?id=eq.2')).not.toBe(tag);
  });

  it.each(['TAG', 'W/TAG', '"a,b", TAG', '*'])('answers 304 to If-None-Match: %s', async (header) => {
    const tag = await tagOf(PEN);
    await shop.service.get(PEN).set('If-None-Match', header.replace('TAG', tag)).expect(304, '').expect('ETag', tag);
  });

  it("does not take another user's tag for the caller's", async () => {
    const tag = await tagOf('/rest/v1/orders', '*/*', shop.user({ sub: ADA }));
    await shop.user({ sub: BOB }).get('/rest/v1/orders').set('If-None-Match', tag).expect(200);
    await shop.anon.get('/rest/v1/orders').set('If-None-Match', '*').expect(401);
  });

  it("keeps a function's own tag", async () => {
    await shop.service.get('/rest/v1/rpc/tagged').set('If-None-Match', '"v1"').expect(304).expect('ETag', 'W/"v1"');
  });
});

describe('If-Match', () => {
  it.each(['application/json', OBJECT, 'text/csv'])('takes a tag of %s once, and gives the next', async (accept) => {
    const tag = await tagOf(PEN, accept);
    const written = await patch(PEN, tag, { name: accept }).set('Prefer', 'return=minimal').expect(204);
    expect(written.headers.etag).toBe(await tagOf(PEN, accept));
    expect((await patch(PEN, tag, { name: 'Stale' }).expect(412)).body.code).toBe('RG740');
    await shop.service.get(`${PEN}&select=name`).expect([{ name: accept }]);
  });

  it.each(['application/json', 'text/csv'])('takes its own tag of %s in weak form, once', async (accept) => {
    const weak = `W/${await tagOf(PEN, accept)}`;
    await shop.service.get(PEN).accept(accept).set('If-Match', weak).expect(200);
    await patch(PEN, weak, { name: weak }).expect(200);
    await patch(PEN, weak, { price: 0 }).expect(412);
  });

  it("refuses an unquoted tag and a function's weak one, on reads too", async () => {
    const tag = await tagOf(PEN);
    await shop.service.get('/rest/v1/rpc/tagged').set('If-Match', 'W/"v1"').expect(412);
    await patch(PEN, tag.slice(1, -1), { price: 0 }).expect(412);
    await shop.service.get(PEN).set('If-Match', '"other"').expect(412);
  });

  it('lets one of two racing writers through', async () => {
    const tag = await tagOf(PEN);
    const racers = [11, 12].map((price) => patch(PEN, tag, { price }));
    const answers = await behindLock('select from products where id = 1 for update', racers);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412]);
    await shop.service.get(PEN).expect(answers.find(({ status }) => status === 200)!.body);
  });

  it('is not failed by a change to a column that the URL leaves out', async () => {
    const url = `${PEN}&select=name`;
    const request = patch(url, await tagOf(url), { name: 'Quill' }).expect(200);
    await behindLock('update products set price = 99 where id = 1', [request]);
  });

  it('guards a PUT, which does not bring back a row deleted meanwhile', async () => {
    const url = '/rest/v1/products?id=eq.9';
    const put = (tag: string) => shop.service.put(url).set('If-Match', tag).send({ id: 9, name: 'Nib', price: 2 });
    await put('*').expect(412);
    await shop.service.post('/rest/v1/products').send({ id: 9, name: 'Cap', price: 1 }).expect(201);
    const { etag } = (await put(await tagOf(url)).expect(200)).headers;
    await behindLock('delete from products where id = 9', [put(etag!).expect(412)]);
    await shop.service.get(url).expect([]);
  });

  it.each(['id=eq.77', 'id=gt.0', 'id=gt.0&order=id&limit=1', 'id=gt.0&select=count()'])(
    'writes nothing for %s',
    async (filter) => {
      const url = `/rest/v1/products?${filter}`;
      const answer = await patch(url, await tagOf(url), { name: 'All' }).set('Prefer', 'return=minimal');
      expect([answer.status, answer.body.code]).toEqual([412, 'RG741']);
      await shop.service.get('/rest/v1/products?name=eq.All').expect([]);
    },
  );

  it('guards a delete by a role that may not update', async () => {
    const url = '/rest/v1/lines?order_id=eq.2';
    const user = shop.user({ sub: ADA });
    await user.delete(url).set('If-Match', '"old"').expect(412);
    const tag = await tagOf(url, OBJECT, user);
    expect((await user.delete(url).set('If-Match', tag).expect(200)).body).toHaveLength(1);
  });

  it('guards a JSON query, and is refused by a transaction', async () => {
    const send = (path: string, header: string, tag: string, body: object) =>
      shop.service.post(`/rest/v1/${path}`).set(header, tag).send(body);
    const read = { from: 'products', where: { id: { $eq: 1 } } };
    const update = { ...read, type: 'update', values: { price: 5 } };
    const tag = await tagOf(PEN);
    await send('_query', 'If-None-Match', tag, read).expect(304);
    expect((await send('_transaction', 'If-Match', tag, { operations: [update] })).body.code).toBe('RG742');
    await send('_query', 'If-Match', tag, update).expect(200);
    await send('_query', 'If-Match', tag, update).expect(412);
  });

  it('needs the right to read the row', async () => {
    const body = { role: 'custom', permissions: { products: ['update'] } };
    const { key } = (await server.admin.post(`/admin/v1/projects/${shop.id}/keys`).send(body)).body;
    await patch(PEN, await tagOf(PEN), { price: 0 }, shop.withKey(key)).expect(403);
    await patch('/rest/v1/orders?id=eq.1', '*', { status: 'x' }, shop.user({ sub: BOB })).expect(412);
  });

  it.each([
    ['If-Match', 'customers', { id: 5, name: 'Eve' }],
    ['If-None-Match', 'customers', { id: 5, name: 'Eve' }],
    ['If-Match', 'sql', { query: 'select 1' }],
  ])('refuses %s on a POST to %s', async (header, path, body) => {
    const answer = await shop.service.post(`/rest/v1/${path}`).set(header, '*').send(body).expect(400);
    expect(answer.body.code).toBe('RG742');
  });
});

it('shows the headers and streams in OpenAPI', async () => {
  const { paths } = JSON.parse((await shop.service.get('/rest/v1/')).text);
  const { get, post, patch: update } = paths['/products'];
  expect(get.parameters).toContainEqual({ $ref: '#/components/parameters/ifNoneMatch' });
  expect(update.parameters).toContainEqual({ $ref: '#/components/parameters/ifMatch' });
  expect(post.parameters).toContainEqual({ $ref: '#/components/parameters/idempotencyKey' });
  expect(paths['/_transaction'].post.parameters).toContainEqual(expect.objectContaining({ name: 'Idempotency-Key' }));
  expect(Object.keys(get.responses[200].content)).toContain('application/x-ndjson');
});
