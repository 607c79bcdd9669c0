import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { validateOpenApi } from '../explorer/validator';
import { type Agent, eventually, startApp, type TestApp, type TestProject } from '../../support';

const sql = readFileSync(join(__dirname, 'schema.sql'), 'utf8');
let app: TestApp;
/** Its rows never change. */
let project: TestProject;
let written: TestProject;
let read: Agent;
let write: Agent;

beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({ tier: 'pro', sql });
  written = await app.createProject({ tier: 'pro', sql });
  [read, write] = [project.service, written.service];
});
afterAll(() => app.close());

const get = async (path: string, agent = read) => (await agent.get(`/api/${path}`).expect(200)).body;
const ids = async (path: string, agent = read) => (await get(path, agent)).map(({ id }: { id: unknown }) => id);
const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

describe('reading', () => {
  it.each<[string, unknown[]]>([
    ['pages', range(1, 10)],
    ['pages?limit=100', range(1, 18)],
    ['pages?limit=0', []],
    ['pages/?where.or=(counter.eq=10|counter.gte=30)', [5, 15, 16, 17, 18]],
    ['pages?where.or=(id.in=1,2|id.eq=9)&where.id.neq=2', [1, 9]],
    ['pages?where.id.nin=1,3&where.id.lte=4', [2, 4]],
    ['pages?where.id.gt=16', [17, 18]],
    ['pages?orderby.title=asc&limit=2', [18, 17]],
    ['pages?limit=25&offset=50', []],
    ['orders?status=paid', [1, 2]],
    ['orders?status.eq=paid', [1, 2]],
    ['orders?total=gt.100', [2, 3, 4]],
    ['orders?total=lt.100', [1]],
    ['orders?total=gte.50&total=lte.200', [1, 2, 3]],
    ['orders?total.gte=50&total.lte=200', [1, 2, 3]],
    ['orders?status=in.(paid,shipped)', [1, 2, 3]],
    ['orders?status.in=paid,shipped', [1, 2, 3]],
    ['orders?name=in.("Ferry, slow",Bus)', [2, 3]],
    ['orders?name=like.*ferry*', [1]],
    ['orders?name=ilike.*FERRY*', [1, 2]],
    ['orders?notes=is_null', [1, 3]],
    ['orders?notes.is_null=true', [1, 3]],
    ['orders?notes.is_null=false', [2, 4]],
    ['orders?status=ne.cancelled', [1, 2, 3]],
    ['orders?status.ne=cancelled', [1, 2, 3]],
    ['orders?tags=contains.premium', [1]],
    ['orders?sort=created_at', [3, 2, 1, 4]],
    ['orders?sort=-total', [4, 3, 2, 1]],
    ['orders?sort=-status,created_at', [3, 2, 1, 4]],
    ['orders?sort=total:desc,created_at:asc', [4, 3, 2, 1]],
    ['products?search=ferry+bali', [1, 2]],
    ['products?search=ferry&search_columns=name,desc', [1, 2]],
    ['operators/2/orders', [3, 4]],
    ['users/1/bookings/?status=confirmed', [1]],
    ['movies/3/quotes', []],
    ['users/1/users', [2]],
    ['users/2/pages', [2]],
    ['users/2/letters!reader_id', [1]],
    ['words?sort=3', ['a,b/c']],
    ['words?sort=sort&limit=1', ['aggregate']],
    ['words?limit=eq.8', ['aggregate']],
  ])('%s finds its rows', async (path, expected) => {
    expect(await ids(path)).toEqual(expected);
  });

  it.each<[string, unknown]>([
    ['pages/?fields=body,title&where.id.lt=2', [{ body: 'Body 1', title: 'Page Z' }]],
    ['pages/1/?fields=title,body', { title: 'Page Z', body: 'Body 1' }],
    ['movies?limit=5&offset=10&fields=movie_id', range(11, 15).map((movie_id) => ({ movie_id }))],
    ['movies/1/quotes?fields=quote', [{ quote: "I'll be back" }, { quote: 'Hasta la vista' }]],
    ['quotes/1/movie?fields=title', { title: 'Terminator' }],
    ['quotes/1/movies?fields=title', { title: 'Terminator' }],
    ['users/2/boss?fields=id', { id: 1 }],
    ['letters/1/reader?fields=id', { id: 2 }],
    ['editors/page/2/user/2?fields=role', { role: 'author' }],
    ['editors/users/2/pages/2?fields=role', { role: 'author' }],
    ['editors/2,2?fields=role', { role: 'author' }],
    ['words/a,b%2Fc?fields=sort', { sort: 3 }],
    ['words/%61ggregate?fields=sort', { sort: 1 }],
    ['orders?select=id,status,total&limit=1', [{ id: 1, status: 'paid', total: 50 }]],
    ['orders?distinct=status', [{ status: 'cancelled' }, { status: 'paid' }, { status: 'shipped' }]],
    ['orders/aggregate?fn=count', { count: 4 }],
    ['orders/_aggregate?fn=count', { count: 4 }],
    ['orders/aggregate?fn=count&status=paid', { count: 2 }],
    ['orders/aggregate?fn=sum&column=total', { sum: 800 }],
    ['orders/aggregate?fn=avg&column=total', { avg: 200 }],
    ['orders/aggregate?fn=min&column=created_at', { min: '2025-01-01' }],
    ['orders/aggregate?fn=max&column=total', { max: 400 }],
  ])('%s answers bare JSON', async (path, expected) => {
    const { body } = await read.get(`/api/${path}`).expect('Content-Type', 'application/json; charset=utf-8');
    expect(body).toEqual(expected);
  });

  it.each<[string, number, string]>([
    ['pages/99', 404, 'RG780'],
    ['movies/99/quotes', 404, 'RG780'],
    ['movies/99/quotes?stream=true', 404, 'RG780'],
    ['quotes/99/movie', 404, 'RG780'],
    ['editors/page/1/user/2', 404, 'RG780'],
    ['pages/1/movies', 404, 'RG781'],
    ['editors/page/1/page/2', 404, 'RG781'],
    ['nothing/1', 404, 'PGRST205'],
    ['users/1/letters', 300, 'PGRST201'],
    ['editors/1', 400, 'RG782'],
    ['logs/1', 400, 'RG782'],
    ['pages/abc', 400, '22P02'],
    ['pages?limit=101', 400, 'RG785'],
    ['pages?limit=-1', 400, 'PGRST100'],
    ['pages?offset=-1', 400, 'PGRST100'],
    ['pages?where.id.near=1', 400, 'PGRST100'],
    ['pages?orderby.id=up', 400, 'PGRST100'],
    ['pages/1?title=x', 400, 'PGRST100'],
    ['pages?titel=x', 400, '42703'],
    ['orders/aggregate?fn=sum', 400, 'PGRST100'],
    ['rpc/rebuild_index', 405, 'PGRST117'],
  ])('%s is a %i', async (path, status, code) => {
    const response = await read.get(`/api/${path}`);
    expect([response.status, response.body.code]).toEqual([status, code]);
  });

  it('refuses a path that is not UTF-8', () => read.get('/api/pages/%ff').expect(400));

  it('keeps every digit', () => read.get('/api/words?sort=3&select=big').expect(200, '[{"big":9007199254740993}]'));

  it('counts without regard to the page', async () => {
    const { body } = await read
      .get('/api/pages/?limit=2&offset=0&totalCount=true')
      .expect(200)
      .expect('X-Total-Count', '18');
    expect(body).toHaveLength(2);
    await read.get('/api/pages?offset=50&totalCount=true').expect(200, []).expect('X-Total-Count', '18');
  });

  it('expands parents and children', async () => {
    const ann = { id: 1, username: 'ann', boss_id: null };
    expect((await get('orders?expand=users'))[0].users).toEqual(ann);
    expect((await get('orders?expand=nested:users'))[0].users).toEqual(ann);
    expect((await get('orders?expand=users,operators'))[0]).toMatchObject({ users: ann, operators: { name: 'Blue' } });
    expect((await get('users/1?expand=nested:orders')).orders).toHaveLength(2);
  });

  it('pages by cursor', async () => {
    const first = await read.get('/api/pages?limit=15&cursor=').expect(200);
    expect(await ids(`pages?limit=15&cursor=${first.headers['rowgate-next-cursor']}`)).toEqual([16, 17, 18]);
  });

  it('streams past the default limit', async () => {
    const response = await fetch(`${app.url}/api/pages?stream=true&fields=id`, {
      headers: { apikey: project.keys.service },
    });
    expect(response.headers.get('transfer-encoding')).toBe('chunked');
    expect(await response.text()).toBe(
      range(1, 18)
        .map((id) => `{"id":${id}}\n`)
        .join(''),
    );
  });

  it('explains to a service key alone', async () => {
    expect((await get('orders/_explain?status=paid&expand=users'))[0].Plan['Actual Rows']).toBe(1);
    expect((await project.anon.get('/api/products/_explain').expect(403)).body.code).toBe('RG783');
  });

  it('searches only what the caller may read', async () => {
    expect(await ids('products?search=ferry+bali&fields=id', project.anon)).toEqual([1]);
    await project.anon.get('/api/products?search=bali&search_columns=secret,name&fields=id').expect(401);
    await project.anon.get('/api/pages/1').expect(401);
    await app.http.get('/api/pages').expect(401);
  });
});

describe('writing', () => {
  it('creates, updates and deletes a row', async () => {
    const page = { title: 'Hello World', body: 'Welcome' };
    await write
      .post('/api/pages/')
      .send(page)
      .expect(201, { id: 19, ...page, counter: null });
    for (const method of ['post', 'put', 'patch'] as const) {
      await write[method]('/api/pages/19?fields=title,body')
        .send({ title: method })
        .expect(200, { ...page, title: method });
      await write[method]('/api/pages/99').send(page).expect(404);
    }
    await write.delete('/api/pages/19?fields=title').expect(200, { title: 'patch' });
    await write.delete('/api/pages/19').expect(404);
    await write
      .post('/api/pages?fields=id')
      .send({ id: 42, ...page })
      .expect(201, { id: 42 });
  });

  it('updates the rows that match, and no others', async () => {
    const change = { title: 'Updated' };
    await write
      .put('/api/pages?where.id.in=1,2&returning=id,title')
      .send(change)
      .expect(
        200,
        [1, 2].map((id) => ({ id, ...change })),
      );
    for (const query of ['', 'wher.id.eq=1', 'idd=1', 'id', 'id=gt.0&limit=1', 'where.or=()', 'orderby.id=asc']) {
      await write.put(`/api/pages?${query}`).send(change).expect(400);
    }
    await write.delete('/api/pages').expect(405).expect('Allow', 'GET,POST,PUT');
    expect(await ids('pages?title=Updated', write)).toEqual([1, 2]);
    await write
      .put('/api/words?fields=id&returning=sort')
      .send({ sort: 5 })
      .expect(200, [{ sort: 5 }]);
  });

  it('inserts a batch whose rows differ, sent as curl -d sends it', async () => {
    await write
      .post('/api/orders?returning=status,total')
      .type('form')
      .send('[{"total": 100}, {"total": 200, "status": "paid"}]')
      .expect(201, [
        { status: 'new', total: 100 },
        { status: 'paid', total: 200 },
      ]);
  });

  it('upserts', async () => {
    const upsert = (body: object) =>
      write.post('/api/orders?returning=total').set({ 'X-Upsert': 'true', 'X-On-Conflict': 'order_number' }).send(body);
    await upsert({ order_number: 'ORD-001', total: 150 }).expect(201, { total: 150 });
    await upsert({ order_number: 'ORD-001', total: 160 }).expect(200, { total: 160 });
    await upsert([{ order_number: 'ORD-001' }, { order_number: 'ORD-002', total: 1 }]).expect(400);
  });

  it('serves a row of a join table', async () => {
    const path = '/api/editors/page/1/user/1';
    const row = (role: string) => ({ page_id: 1, user_id: 1, role });
    await write.post(path).send({ role: 'admin', user_id: 2 }).expect(400);
    await write.post(path).send({ role: 'admin' }).expect(201, row('admin'));
    await write.put(path).send({ role: 'author' }).expect(200, row('author'));
    await write.get(path).expect(200, row('author'));
    await write.delete(path).expect(200, row('author'));
    await write.post('/api/editors/page/1/user/9').send({ role: 'admin' }).expect(404);
    expect(await get('editors?page_id=1', write)).toEqual([]);
  });

  it('treats a row that RLS hides as absent', async () => {
    const ann = written.user({ sub: 'ann' });
    await ann.get('/api/folders/2').expect(404);
    await ann.patch('/api/folders/2').send({ owner: 'ann' }).expect(404);
    await ann.delete('/api/folders/2').expect(404);
    await ann.get('/api/folders/2/files').expect(404);
    await ann.post('/api/folders/2/files').send({}).expect(404);
    await ann.post('/api/folders/1/files').send({}).expect(201, { id: 3, folder_id: 1 });
    expect(await ids('files', write)).toEqual([1, 2, 3]);
  });

  it('returns nothing to a caller who may not read', () =>
    written.user({ sub: 'ann' }).post('/api/logs').send({ line: 'x' }).expect(201, ''));

  it.each(['{', '5', '[1]', '[{"title":"x"}]', '{}', '{"nope":1}'])('refuses the body %s', (body) =>
    write.patch('/api/pages/3').type('json').send(body).expect(400),
  );

  it('honours ETags and idempotency keys', async () => {
    const etag = (await write.get('/api/pages/4').expect(200)).headers.etag!;
    await write.get('/api/pages/4').set('If-None-Match', etag).expect(304);
    const changed = await write.patch('/api/pages/4').set('If-Match', etag).send({ title: 'a' }).expect(200);
    await write.get('/api/pages/4').expect('ETag', changed.headers.etag!);
    await write.delete('/api/pages/4').set('If-Match', etag).expect(412);
    const send = () => write.post('/api/movies/2/quotes').set('Idempotency-Key', 'once').send({ quote: 'Again' });
    const first = await send().expect(201);
    await send().expect(201, first.body).expect('Idempotent-Replayed', 'true');
  });

  it.each<[string, string, unknown]>([
    ['search_orders', '{"tenant_id":"acme","limit":25}', [{ tenant: 'acme', n: 25 }]],
    ['rebuild_index', '["orders", true]', 'orders:true'],
    ['rebuild_index', '"orders"', 'orders:false'],
    ['rebuild_index', 'null', null],
    ['rebuild_index', '', 'all:false'],
  ])('calls %s with %s', async (name, body, expected) => {
    expect((await write.post(`/api/rpc/${name}`).type('json').send(body).expect(200)).body).toEqual(expected);
  });

  it("follows the project's settings", async () => {
    const change = (settings: object) => app.admin.patch(`/admin/v1/projects/${written.id}`).send({ settings });
    await change({ limit: { default: 5, max: 2 } }).expect(400);
    const settings = {
      limit: { default: 2, max: 1000 },
      allowPrimaryKeysInInput: false,
      cache: { movies: 60, quotes: 60 },
    };
    await change(settings).expect(200);
    await eventually(async () => expect(await get('movies', write)).toHaveLength(2));
    expect(await get('movies?limit=1000', write)).toHaveLength(20);
    expect((await write.post('/api/pages/').send({ id: 43, title: 'x' }).expect(400)).body.code).toBe('RG784');

    await eventually(() => write.get('/api/movies/9/quotes').expect(200, []).expect('X-Cache', 'HIT'));
    await write.delete('/api/movies/9').expect(200);
    await write.get('/api/movies/9/quotes').expect(404);
  });
});

describe('descriptions', () => {
  it('gives the schema and the functions that the caller sees', async () => {
    const schema = await get('_schema', project.anon);
    expect(schema.tables.map(({ name }: { name: string }) => name)).toEqual(['products']);
    expect(JSON.stringify(schema)).not.toContain('secret');
    expect(await get('_rpc/contracts')).toContainEqual(
      expect.objectContaining({ name: 'search_orders', identity_args: 'tenant_id text, limit integer' }),
    );
  });

  it('gives valid OpenAPI, whose reads all work', async () => {
    const document = await get('_openapi');
    expect(validateOpenApi(JSON.stringify(document))).toMatchObject({ valid: true, version: '3.1' });
    const paths = Object.keys(document.paths);
    expect(paths).toEqual(
      expect.arrayContaining([
        '/api/quotes/{id}/movie',
        '/api/editors/page/{page_id}/user/{user_id}',
        '/api/rpc/search_orders',
      ]),
    );
    for (const path of paths.filter((one) => document.paths[one].get)) {
      const { status, body } = await read.get(path.replace('editors/{id}', 'editors/2,2').replace(/{\w+}/g, '2'));
      if (status !== 200) expect([path, body.code]).toEqual([path, 'RG780']);
    }
  });

  it("leaves out of OpenAPI what is not the caller's", async () => {
    const document = await get('_openapi', project.anon);
    const tablePaths = Object.keys(document.paths).filter((path) => !path.startsWith('/api/rpc/'));
    expect(tablePaths).toEqual(['/api/products', '/api/products/aggregate', '/api/products/{id}']);
    expect(JSON.stringify(document)).not.toContain('secret');
  });
});
