import { ChangeFeed } from '@platform/database/change-feed';
import { Connections } from '@platform/database/connections';
import { PROJECT_SETTINGS, type Tenant } from '@engine/caller/tenant';
import { SchemaSource } from '@engine/schema/schema-source';
import { startApp, startProxy, type TcpProxy, type TestApp } from '../../support';
import { watchIntrospections } from './introspections';

const ROLE = 'pg_monitor';
const introspections = watchIntrospections();
let server: TestApp;
let proxy: TcpProxy;
let connections: Connections;
let source: SchemaSource;
let tenants = 0;

beforeAll(async () => {
  server = await startApp({ env: { SCHEMA_CACHE_SIZE: '3' } });
  source = server.app.get(SchemaSource);
  connections = server.app.get(Connections);
  proxy = await startProxy(server.database.url);
});

afterEach(() => {
  jest.restoreAllMocks();
  proxy.restore();
});

afterAll(async () => {
  await server.close();
  await proxy.close();
});

/** Changes the database without telling the cache. */
const quietly = (sql: string) => server.database.query(`set local session_replication_role = replica; ${sql}`);

async function createTenant(changes: Partial<Tenant> = {}): Promise<Tenant> {
  const id = `tenant_${++tenants}`;
  await quietly(`create schema ${id}; create table ${id}.first (id int); grant usage on schema ${id} to ${ROLE}`);
  const pool = connections.createPool({ port: Number(new URL(proxy.url).port), host: '127.0.0.1', max: 2 });
  return {
    id,
    isolated: true,
    profiles: new Map([['public', id]]),
    extraSearchPath: [],
    settings: PROJECT_SETTINGS,
    maxEmbedDepth: null,
    databaseSettings: {},
    roleSettings: new Map(),
    hoistedSettings: [],
    preRequest: null,
    preparedStatements: true,
    pools: { shared: pool, introspection: pool },
    ...changes,
  };
}

const view = (tenant: Tenant) => source.view(tenant, ROLE);
const isCached = async (tenant: Tenant) => {
  const answer = view(tenant);
  return answer === (await answer);
};
const tablesOf = async (tenant: Tenant) => [...(await view(tenant)).catalog.schemas.get(tenant.id)!.tables.keys()];
const letPass = (milliseconds: number) => {
  const later = Date.now() + milliseconds;
  jest.spyOn(Date, 'now').mockReturnValue(later);
};

test('answers a hit at once, for an equal tenant too', async () => {
  const tenant = await createTenant();
  const first = await view(tenant);
  expect(view(tenant)).toBe(first);
  expect(view({ ...tenant, profiles: new Map(tenant.profiles) })).toBe(first);
});

test('keeps the same view, without introspecting, when nothing changed', async () => {
  const tenant = await createTenant();
  const first = await view(tenant);
  source.invalidate(tenant.id);
  expect(await introspections.during(async () => expect(await view(tenant)).toBe(first))).toBe(0);
});

test('keeps the catalog but not the view after a grant', async () => {
  const tenant = await createTenant();
  const before = await view(tenant);
  await quietly(`grant select on ${tenant.id}.first to ${ROLE}`);
  source.invalidate(tenant.id);
  const after = await view(tenant);

  const table = after.catalog.schemas.get(tenant.id)!.tables.get('first')!;
  expect(after.catalog).toBe(before.catalog);
  expect([before, after].map(({ privileges }) => privileges.has('select', table))).toEqual([false, true]);
});

test('finds an unannounced change after five minutes', async () => {
  const tenant = await createTenant();
  await view(tenant);
  await quietly(`create table ${tenant.id}.second ()`);
  letPass(4 * 60_000);
  expect(await tablesOf(tenant)).toEqual(['first']);
  letPass(60_000);
  expect(await tablesOf(tenant)).toEqual(['first', 'second']);
});

test('reloads a tenant whose schemas or search path changed', async () => {
  const tenant = await createTenant();
  await view(tenant);
  const searching = { ...tenant, extraSearchPath: ['public'] };
  expect((await view(searching)).catalog.castableTypes.has('public')).toBe(true);
  const moved = { ...searching, profiles: new Map([['public', 'public']]) };
  expect([...(await view(moved)).catalog.schemas.keys()]).toEqual(['public']);
});

test('forgets the least recently used tenant when full', async () => {
  const all = [await createTenant(), await createTenant(), await createTenant(), await createTenant()];
  for (const tenant of all) await view(tenant);
  expect([await isCached(all[1]!), await isCached(all[0]!)]).toEqual([true, false]);
});

test.each([
  ['schema', true, [false, true]],
  ['project', true, [false, true]],
  ['schema', false, [false, false]],
  ['reset', false, [false, false]],
  ['config', false, [true, true]],
] as const)('a %s change (names a project: %s) leaves cached: %j', async (kind, named, expected) => {
  const [one, other] = [await createTenant(), await createTenant()];
  await Promise.all([view(one), view(other)]);
  server.app.get(ChangeFeed).emit(named ? { kind, projectId: one.id } : { kind });
  expect([await isCached(one), await isCached(other)]).toEqual(expected);
});

test('a project whose database is unreachable fails, and recovers', async () => {
  const tenant = await createTenant();
  await view(tenant);
  proxy.cut();
  source.invalidate(tenant.id);
  await expect(view(tenant)).rejects.toMatchObject({ code: 'PGRST000', status: 503 });
  proxy.restore();
  expect(await tablesOf(tenant)).toEqual(['first']);
});

test('a single database keeps its old schema when a reload fails, and tries again', async () => {
  const tenant = await createTenant({ isolated: false });
  const old = await view(tenant);
  await quietly(`create table ${tenant.id}.second ()`);
  proxy.cut();
  source.invalidate(tenant.id);
  expect(await view(tenant)).toBe(old);
  proxy.restore();
  letPass(2000);
  expect(await tablesOf(tenant)).toEqual(['first', 'second']);
});
