import { DEFAULT_HTTP_SETTINGS, HttpOptions, type HttpSettings } from '@platform/http/http-options';
import type { Operation, Parameter } from '@features/describe/openapi/openapi-model';
import { type Agent, startApp, type TestApp, type TestProject } from '../../support';
import { createShop } from './shop';
import { validateOpenApi } from './validator';

interface Document {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, object> };
}

let app: TestApp;
let shop: TestProject;

const configure = (settings: Partial<HttpSettings>) =>
  (app.app.get(HttpOptions).current = { ...DEFAULT_HTTP_SETTINGS, ...settings });

beforeAll(async () => {
  app = await startApp();
  shop = await createShop(app);
});
afterEach(() => configure({}));
afterAll(() => app.close());

/** Fetches a document, and checks its form, its references and that its operation ids are unique. */
async function validDocument(agent: Pick<Agent, 'get'>, path = '/rest/v1/') {
  const { text } = await agent.get(path).expect(200);
  expect(validateOpenApi(text)).toEqual({ valid: true, version: '3.1' });

  const document = JSON.parse(text) as Document;
  const ids = Object.values(document.paths).flatMap((item) => Object.values(item).map((it) => it.operationId));
  expect(new Set(ids).size).toBe(ids.length);
  return document;
}

const methods = ({ paths }: Document, path: string) => Object.keys(paths[path] ?? {});
const jsonExample = (operation?: Operation) => operation?.requestBody?.content['application/json']?.example as object;

describe('GET /rest/v1/', () => {
  it('describes tables, functions and comments', async () => {
    const document = await validDocument(shop.service);
    expect(document).toMatchObject({
      info: { title: 'Shop', description: 'Sells <b>things</b>.' },
      servers: [{ url: '/rest/v1' }],
      security: [{ apiKey: [] }, { apiKey: [], userToken: [] }],
    });
    expect(methods(document, '/orders')).toEqual(['get', 'post', 'patch', 'delete']);
    expect(methods(document, '/order_totals')).toEqual(['get']);
    expect(methods(document, '/rpc/add')).toEqual(['get', 'post']);
    expect(methods(document, '/rpc/touch')).toEqual(['post']);
    expect(document.paths['/rpc/add']?.post).toMatchObject({ summary: 'Adds', description: 'Two numbers.' });
    expect(document.components.schemas.orders).toMatchObject({
      properties: {
        customer_id: { type: ['integer', 'null'], format: 'int64' },
        status: { type: 'string', enum: ['new', 'paid'] },
        tags: { type: ['array', 'null'], items: { type: 'string' } },
      },
    });
    expect(document.components.schemas['orders.insert']).toMatchObject({ required: ['total'] });
    expect(document.components.schemas['orders.insert']).not.toHaveProperty('properties.doubled');
  });

  it('has only what the caller may use', async () => {
    const anon = await validDocument(shop.anon);
    const user = await validDocument(shop.user());
    expect(JSON.stringify([anon, user])).not.toMatch(/secret|\/admin/);
    expect(methods(anon, '/orders')).toEqual(['get']);
    expect(methods(user, '/orders')).toEqual(['get', 'post']);
    expect(methods(user, '/feedback')).toEqual(['post']);
    expect(methods(anon, '/schema')).toEqual(['get']);
    expect(anon.paths['/health/live']?.get).toMatchObject({ security: [], servers: [{ url: '/' }] });
  });

  it('gives paths, filters and examples that work, whatever the names', async () => {
    const tables = ['a b', 'a-20-b', 'a/b', '{id}', '100%', '__proto__', 'Ünï 🎉', 'x"y', 'q?#'];
    const columns = ['order', 'select', 'a.b', 'x"y', 'back\\slash', '__proto__', 'a&b=c', 'Größe', 'a->b'];
    const quote = (name: string) => `"${name.replaceAll('"', '""')}"`;
    const definition = columns.map((name) => `${quote(name)} int not null`).join();
    const sql = tables.map((name) => `create table ${quote(name)} (${definition});`).join('');
    const { service } = await app.createProject({ sql });
    const { paths } = await validDocument(service);

    for (const table of tables) {
      const [path, item] = Object.entries(paths).find(([, { get }]) => get?.tags[0] === table)!;
      const url = `/rest/v1${path}`;
      await service
        .post(url)
        .type('json')
        .send(JSON.stringify(jsonExample(item.post)))
        .expect(201);
      const filters = (item.get?.parameters as Parameter[]).filter((it) => it.description?.startsWith('Filter'));
      expect(filters).toHaveLength(columns.length);
      const query = (value: string) => filters.map(({ name }) => `${encodeURIComponent(name)}=${value}`).join('&');
      expect((await service.get(`${url}?${query('eq.1')}`).expect(200)).body).toHaveLength(1);
      await service.get(`${url}?${query('eq.2')}`).expect(200, []);
    }
  });

  it('gives GET on a table called schema to the fixed route, and its other methods to the table', async () => {
    const { service } = await app.createProject({ sql: 'create table schema (id int)' });
    const { paths } = await validDocument(service);
    expect(paths['/schema']).toMatchObject({ get: { tags: ['Schema'] }, post: { tags: ['schema'] } });
    await service.post('/rest/v1/schema').send({ id: 1 }).expect(201);
  });

  it.each([
    ['*/*', 'application/openapi+json'],
    ['application/openapi+json', 'application/openapi+json'],
    ['text/csv, application/json; charset=utf-8', 'application/json'],
  ])('answers Accept: %s as %s', async (accept, type) => {
    await shop.anon
      .get('/rest/v1')
      .accept(accept)
      .expect('Content-Type', `${type}; charset=utf-8`)
      .expect('X-Schema-Version', /^[0-9a-f]{64}$/);
  });

  it('refuses other media types', async () => {
    expect((await shop.anon.get('/rest/v1/').accept('text/csv').expect(406)).body).toMatchObject({ code: 'PGRST107' });
  });

  it('honours the OpenAPI settings', async () => {
    configure({ openApiMode: 'ignore-privileges', openApiProxyUri: 'https://api.example.com/shop/' });
    const document = await validDocument(shop.user());
    expect(document).toMatchObject({ servers: [{ url: 'https://api.example.com/shop' }] });
    expect(methods(document, '/secret_ledger')).toEqual(['get', 'post', 'patch', 'delete']);

    configure({ openApiMode: 'disabled' });
    expect((await shop.anon.get('/rest/v1/').expect(404)).body).toMatchObject({ code: 'PGRST126' });
  });
});

describe('GET /docs/admin.json', () => {
  it('describes the admin API, with examples that it accepts', async () => {
    const document = await validDocument(app.http, '/docs/admin.json');
    expect(Object.keys(document.paths).filter((path) => !/^\/(admin|health|metrics)/.test(path))).toEqual([]);

    const post = (path: string, id = '') => {
      const content = document.paths[path]?.post?.requestBody?.content['application/json'];
      const { examples } = content as { examples: { example: { value: object } } };
      return app.admin.post(path.replace('{id}', id)).send(examples.example.value).expect(201);
    };
    const { id } = (await post('/admin/v1/projects')).body as { id: string };
    await post('/admin/v1/projects/{id}/migrations', id);
    await post('/admin/v1/projects/{id}/keys', id);
  });
});
