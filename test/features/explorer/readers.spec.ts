import { execFile } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createClient } from '@supabase/supabase-js';
import { supabaseDataProvider } from 'ra-supabase-core';
import WebSocket from 'ws';
import { DEFAULT_HTTP_SETTINGS, HttpOptions } from '@platform/http/http-options';
import { createFixture } from '../../hosts/single-database/fixtures';
import { type Agent, createTempDir, startApp, type TestApp, type TestProject } from '../../support';
import { createShop } from './shop';
import { validateOpenApi } from './validator';

interface Swagger {
  paths: Record<string, Record<string, { parameters: { $ref: string }[] }>>;
  definitions: Record<string, { required?: string[]; properties: Record<string, object> }>;
  parameters: Record<string, { name: string }>;
}

const SWAGGER = '/rest/v1/?openapi=swagger2';
const NODE_MODULES = join(__dirname, '../../../node_modules');
const PRIMARY = 'Note:\nThis is a Primary Key.<pk/>';
const TO_CUSTOMERS = "This is a Foreign Key to `customers.id`.<fk table='customers' column='id'/>";

let app: TestApp;
let shop: TestProject;

beforeAll(async () => {
  app = await startApp();
  shop = await createShop(app);
});
afterAll(() => app.close());

async function validSwagger(agent: Agent) {
  const { text } = await agent.get(SWAGGER).expect(200);
  expect(validateOpenApi(text)).toEqual({ valid: true, version: '2.0' });
  return JSON.parse(text) as Swagger;
}

const swaggerOf = async (agent: Agent) => (await agent.get(SWAGGER).expect(200)).body as Swagger;

async function formAt(agent: Pick<Agent, 'get'>, path: string) {
  const { body } = await agent.get(path).expect(200);
  return (body.swagger ?? body.openapi) as string;
}

describe('the form of the root', () => {
  it.each([
    [{}, '3.1.0'],
    [{ preset: 'postgrest' }, '3.1.0'],
    [{ preset: 'supabase' }, '2.0'],
    [{ settings: { openapi: 'swagger2' } }, '2.0'],
    [{ preset: 'supabase', settings: { openapi: 'openapi3' } }, '3.1.0'],
  ])('with %j is %s, unless the request says otherwise', async (options, form) => {
    const { anon } = await app.createProject(options);
    expect(await formAt(anon, '/rest/v1/')).toBe(form);
    expect(await formAt(anon, SWAGGER)).toBe('2.0');
    expect(await formAt(anon, '/rest/v1?openapi=openapi3')).toBe('3.1.0');
    expect(await formAt(anon, '/api/_openapi')).toBe('3.1.0');
  });

  it.each(['', '2', 'Swagger2', 'swagger2&openapi=openapi3'])('cannot be %j', async (value) => {
    const { body } = await shop.anon.get(`/rest/v1/?openapi=${value}`).expect(400);
    expect(body).toMatchObject({ code: 'RG130', message: expect.stringContaining('openapi3 or swagger2') });
  });

  it('follows openapi-format in single-database mode', async () => {
    const fixture = await createFixture();
    try {
      const { http } = await fixture.start({ PGRST_OPENAPI_FORMAT: 'swagger2' });
      expect((await http.get('/')).body).toMatchObject({ swagger: '2.0', basePath: '/', definitions: { numbers: {} } });
      expect(await formAt(http, '/?openapi=openapi3')).toBe('3.1.0');
    } finally {
      await fixture.close();
    }
  });
});

describe('the Swagger 2 document', () => {
  it('has tables and functions, and no other path', async () => {
    const document = await validSwagger(shop.service);
    expect(document).toMatchObject({ info: { title: 'Shop' }, basePath: '/rest/v1' });
    expect(Object.keys(document.paths)).toEqual([
      ...['/customers', '/feedback', '/order_totals', '/orders', '/secret_ledger'],
      ...['/rpc/add', '/rpc/latest_entries', '/rpc/secret_sum', '/rpc/touch'],
    ]);
    expect(document.definitions.orders).toEqual({
      type: 'object',
      required: ['id', 'status', 'total'],
      properties: {
        id: { type: 'integer', format: 'integer', description: PRIMARY },
        customer_id: { type: 'integer', format: 'bigint', description: `Note:\n${TO_CUSTOMERS}` },
        entry: { type: 'integer', format: 'integer', description: expect.stringContaining('`secret_ledger.id`') },
        status: { type: 'string', format: 'public.status', enum: ['new', 'paid'], default: 'new' },
        tags: { type: 'array', format: 'text[]', items: { type: 'string' } },
        total: { type: 'number', format: 'numeric' },
        doubled: { type: 'number', format: 'numeric' },
      },
    });
    expect(Object.keys(document.paths['/rpc/touch']!)).toEqual(['post']);
  });

  it('has only what the caller may use', async () => {
    const [anon, user] = [await swaggerOf(shop.anon), await validSwagger(shop.user())];
    expect(JSON.stringify([anon, user])).not.toMatch(/secret|proj_/);
    expect(Object.keys(anon.paths['/orders']!)).toEqual(['get']);
    expect(Object.keys(user.paths['/feedback']!)).toEqual(['post']);
    const a = { type: 'integer', format: 'integer' };
    expect(anon.paths['/rpc/add']).toMatchObject({
      get: { parameters: [{ name: 'a', required: true, ...a }, { required: false }] },
      post: { summary: 'Adds', parameters: [{ in: 'body', schema: { required: ['a'], properties: { a, b: a } } }] },
    });
  });

  it('gives defaults, formats and the keys of views', async () => {
    const { service } = await app.createProject({
      sql: `create domain code as varchar(4);
        create table customers (id int primary key, a int, unique (id, a));
        create table cards (
          id int primary key references customers, a int default -1, foreign key (id, a) references customers (id, a),
          made timestamptz(3) default now(), note text default 'it''s', sum text default 'a'::text || 'b'::text,
          code code, open bool default false, rate numeric(4, 2) default 1.5, roll float8 default random(),
          big bigint default 9007199254740993, data jsonb default '{}');
        comment on column cards.id is 'The holder';
        create view buyers as select id from customers;
        create view holders as select id as holder from cards;
        create function total(variadic n int[]) returns int language sql immutable return 1;
        create function echo(text) returns text language sql return $1;`,
    });
    const { definitions, paths } = await validSwagger(service);
    expect(definitions.cards?.properties).toEqual({
      id: { type: 'integer', format: 'integer', description: `The holder\n\n${PRIMARY}\n${TO_CUSTOMERS}` },
      a: { type: 'integer', format: 'integer', default: -1 },
      made: { type: 'string', format: 'timestamp with time zone', default: 'now()' },
      note: { type: 'string', format: 'text', default: "it's" },
      sum: { type: 'string', format: 'text', default: "('a'::text || 'b'::text)" },
      code: { type: 'string', format: 'character varying', maxLength: 4 },
      open: { type: 'boolean', format: 'boolean', default: false },
      rate: { type: 'number', format: 'numeric', default: 1.5 },
      roll: { type: 'number', format: 'double precision' },
      big: { type: 'integer', format: 'bigint' },
      data: { format: 'jsonb' },
    });
    expect(definitions.holders).toHaveProperty('properties.holder.description', `${PRIMARY}\n${TO_CUSTOMERS}`);
    expect(paths['/rpc/total']?.get).toMatchObject({ parameters: [{ name: 'n', collectionFormat: 'multi' }] });
    expect(paths['/rpc/echo']?.post).toMatchObject({ consumes: ['text/plain'] });
  });

  it('gives paths and references that work, whatever the names', async () => {
    const tables = ['a b', 'a.b', 'a/b', '{id}', '100%', '__proto__', 'Ünï', 'q?', '~1'];
    const columns = `("order" int, "a.b" int, "Größe 2" int, "c/d" int)`;
    const { service, migrate } = await app.createProject({
      sql: tables.map((name) => `create table "${name}" ${columns};`).join(''),
    });
    const { paths, definitions, parameters } = await validSwagger(service);
    expect(Object.keys(definitions).sort()).toEqual(tables.sort());
    expect(Object.keys(paths)).toEqual(expect.arrayContaining(['/a b', '/Ünï', '/a%2Fb']));
    for (const path of Object.keys(paths)) await service.get(new URL(`/rest/v1${path}`, app.url).pathname).expect(200);
    expect(parameters['rowFilter.a b.order']?.name).toBe('"order"');
    const filters = paths['/a.b']?.get?.parameters.filter(({ $ref }) => $ref.includes('rowFilter'));
    expect(filters?.map(({ $ref }) => $ref.split('.').pop())).toEqual(['order', 'Größe 2']);

    // The validator cannot follow a reference with an escaped #.
    await migrate('create table "#1" (id int)');
    const hashed = (await swaggerOf(service)).paths['/%231']?.get;
    expect(hashed).toHaveProperty('responses.200.schema.items.$ref', '#/definitions/%231');
  });

  it('gives the address of a proxy', async () => {
    const options = app.app.get(HttpOptions);
    options.current = { ...DEFAULT_HTTP_SETTINGS, openApiProxyUri: 'https://api.example.com:8443/shop/' };
    const document = await swaggerOf(shop.anon).finally(() => (options.current = DEFAULT_HTTP_SETTINGS));
    expect(document).toMatchObject({ schemes: ['https'], host: 'api.example.com:8443', basePath: '/shop' });
  });
});

test('every document calls a further schema by its logical name', async () => {
  const { id, schema, service } = await app.createProject({ settings: { schemas: ['private'] } });
  const further = `"${schema}$private"`;
  const { rows } = await app.database.query(`select rolname from pg_roles where rolname like '%${id}%service%'`);
  await app.database.query(`create schema if not exists ${further};
    create type ${further}.mood as enum ('calm');
    create table ${further}.diary (mood ${further}.mood);
    grant usage on schema ${further} to "${rows[0].rolname}";
    grant select on ${further}.diary to "${rows[0].rolname}"`);
  const read = async (path: string) => (await service.get(path).set('Accept-Profile', 'private').expect(200)).text;

  expect(JSON.parse(await read(SWAGGER))).toHaveProperty('definitions.diary.properties.mood.format', 'private.mood');
  for (const path of [SWAGGER, '/rest/v1/', '/api/_openapi']) {
    const text = await read(path);
    expect(text).toContain('diary');
    expect(text).not.toContain(schema);
  }
});

test("ra-supabase's data provider reads the root of a project with the supabase preset, and then its rows", async () => {
  const { keys } = await createShop(app, { preset: 'supabase' });
  const supabaseClient = createClient(app.url, keys.service, {
    realtime: { transport: WebSocket as never },
    auth: { persistSession: false, autoRefreshToken: false },
  });
  const provider = supabaseDataProvider({ instanceUrl: app.url, apiKey: keys.service, supabaseClient });
  const { definitions, paths } = await (provider.getSchema as () => Promise<Swagger>)();

  expect(Object.keys(definitions)).toContain('customers');
  for (const [name, { properties }] of Object.entries(definitions)) {
    // Its list guesser takes every parameter for a reference, and makes a filter of each that names a column.
    const references = paths[`/${name}`]?.get?.parameters.map(({ $ref }) => $ref.split('.')) ?? [];
    const filters = references.filter(([kind]) => kind?.endsWith('rowFilter')).map((parts) => parts.at(-1));
    expect(filters).toEqual(Object.keys(properties));
  }
  const page = { pagination: { page: 1, perPage: 1 }, sort: { field: 'name', order: 'DESC' as const }, filter: {} };
  expect(await provider.getList('customers', page)).toMatchObject({ data: [{ name: 'Grace' }], total: 2 });
});

test('openapi-typescript and openapi-fetch give rows that compile, with required columns', async () => {
  const { path, remove } = createTempDir();
  const node = (...args: string[]) =>
    promisify(execFile)(process.execPath, args, { cwd: path }).catch((error: unknown) => error as { stdout: string });
  const program = `
    import createClient from 'openapi-fetch';
    import type { paths } from './api.js';
    const api = createClient<paths>({ baseUrl: '${app.url}/rest/v1', headers: { apikey: '${shop.keys.service}' } });

    const { data, error } = await api.GET('/customers', { params: { query: { order: 'id' } } });
    if (error) throw new Error(error.message);
    const names: string[] = data.map((customer) => customer.name);
    // @ts-expect-error It may be null.
    const scores: number[] = data.map((customer) => customer.secret_score);

    const added = await api.POST('/orders', { body: { total: 2 } });
    const changed = await api.PATCH('/orders', { params: { query: { total: 'eq.2' } }, body: { status: 'paid' } });
    const states: ('new' | 'paid')[] | undefined = added.data?.concat(changed.data ?? []).map((order) => order.status);
    const entries: number[] | undefined = (await api.GET('/rpc/latest_entries')).data?.map((entry) => entry.id);
    console.log(JSON.stringify({ names, states, entries }));`;
  try {
    await app.database.query(`insert into ${shop.schema}.secret_ledger values (1)`);
    symlinkSync(NODE_MODULES, join(path, 'node_modules'));
    writeFileSync(join(path, 'api.json'), (await shop.service.get('/rest/v1/')).text);
    writeFileSync(join(path, 'main.mts'), program);
    await node('node_modules/openapi-typescript/bin/cli.js', 'api.json', '--output', 'api.d.ts');
    const flags = '--strict --skipLibCheck --module nodenext --target es2022 --typeRoots none'.split(' ');
    expect(await node('node_modules/typescript/bin/tsc', ...flags, 'main.mts')).toEqual({ stdout: '', stderr: '' });
    const answer = { names: ['Ada', 'Grace'], states: ['new', 'paid'], entries: [1] };
    expect(await node('main.mjs')).toEqual({ stdout: `${JSON.stringify(answer)}\n`, stderr: '' });
  } finally {
    remove();
  }
});
