import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sign } from 'jsonwebtoken';
import { connectTo, createTempDir, startApp, startPostgis, startProcess, type TestApp } from '../../support';
import { ADA, AUDIENCE, BOB, listedRequests, send, type Stored, type Write } from '../stored';

const FAR_AHEAD = new Date('2999-01-01T00:00:00Z');

const SHOP_TABLES = `
create table products (id int primary key, name text not null, cost numeric not null, listed boolean not null);
create table orders (
  id int generated always as identity primary key,
  user_id uuid not null default auth.uid(),
  product_id int not null references products
);
create table events (id int generated always as identity primary key, happened_on date);
create function double(n int) returns int language sql as 'select n * 2';
alter table orders enable row level security;
create policy own_orders on orders to authenticated using (user_id = auth.uid());
grant select on products, events to anon, authenticated;
grant select, insert on orders to authenticated;`;

const SHOP_ROWS = `
insert into products values (1, 'Café', 2.50, true), (2, 'Tea', 1.25, true), (3, 'Prototype', 99, false);
insert into orders (user_id, product_id) values ('${ADA}', 1), ('${BOB}', 2);`;

const NOTES = `
create table notes (id int generated always as identity primary key, body text);
grant select, insert on notes to anon, authenticated;
insert into notes (body) values ('one'), ('two'), ('three');`;

const SHOP_POLICY = {
  tables: {
    products: [
      { require_any_role: ['operator'], operations: ['read'] },
      { operations: ['read'], read_columns: { except: ['cost'] }, filter: { listed: { eq: true } } },
    ],
    orders: { operations: ['read', 'create'], set_on_create: { user_id: 'request.jwt.claims.sub' } },
  },
};

async function createProject(server: TestApp, id: string, options: object, steps: Record<string, string>) {
  const secret = `the secret of the project ${id}, for tests alone`;
  const jwt = { secret, ...(id === 'shop' && { audience: AUDIENCE }) };
  const project = await server.createProject({ id, name: `The ${id} project`, jwt, ...options });
  const migrations = Object.entries(steps).map(([name, sql]) => ({ name, sql }));
  for (const { name, sql } of migrations) await project.migrate(sql, name);
  return { secret, keys: project.keys as Record<string, string>, migrations };
}

async function fill(server: TestApp): Promise<Omit<Stored, 'dataFolder'>> {
  const { admin, url } = server;
  const settings = { maxRows: 2, serverTiming: true };
  const shop = await createProject(server, 'shop', { tier: 'pro' }, { '1_tables': SHOP_TABLES, '2_rows': SHOP_ROWS });
  const legacy = await createProject(server, 'legacy', { preset: 'postgrest', settings }, { notes: NOTES });
  const demo = await createProject(server, 'demo', {}, { notes: NOTES });

  const base = '/admin/v1/projects';
  await admin.put(`${base}/shop/policy`).send(SHOP_POLICY).expect(200);
  const addKey = async (name: string, body: object) => {
    const { id, key } = (await admin.post(`${base}/shop/keys`).send({ name, ...body })).body;
    shop.keys[name] = key;
    return `${base}/shop/keys/${id}`;
  };
  await addKey('custom', { role: 'custom', permissions: { orders: ['read'] } });
  await admin.delete(await addKey('revoked', { role: 'service' })).expect(204);
  const allowList = `${await addKey('listed', { role: 'service' })}/allow-list`;
  await admin.put(allowList).send({ mode: 'record' }).expect(200);
  for (const request of Object.values(listedRequests(url, shop.keys.listed!, 1))) {
    expect((await request()).error).toBe(false);
  }
  await admin.put(allowList).send({ mode: 'enforce' }).expect(200);

  // With no `iat`, they suit any clock.
  const token = (claims: object) =>
    sign({ aud: AUDIENCE, exp: FAR_AHEAD.getTime() / 1000, ...claims }, shop.secret, { noTimestamp: true });
  const userTokens = { ada: token({ sub: ADA }), operator: token({ sub: BOB, roles: ['operator'] }) };
  const order = async (headers: Write['headers'], row: object) => {
    const once = { ...headers, Prefer: 'return=representation', 'Idempotency-Key': 'first-order' };
    const write = { path: '/rest/v1/orders?select=id,product_id', headers: once, body: JSON.stringify(row) };
    const { status, text } = await send(url, write).expect(201);
    return { ...write, answer: { status, text } };
  };
  const idempotentWrites = {
    service: await order({ apikey: shop.keys.service! }, { user_id: BOB, product_id: 1 }),
    user: await order({ apikey: shop.keys.anon!, Authorization: `Bearer ${userTokens.ada}` }, { product_id: 2 }),
  };
  // The one change by hand: no setting keeps a record for longer than a month.
  await server.database.query('update rowgate_idempotency.records set expires_at = $1', [FAR_AHEAD]);

  const adminAnswers: Stored['adminAnswers'] = {};
  const ofEachProject = ['shop', 'legacy', 'demo'].flatMap((id) => [`${base}/${id}/keys`, `${base}/${id}/migrations`]);
  for (const path of [base, ...ofEachProject, `${base}/shop/policy`, allowList]) {
    adminAnswers[path] = (await admin.get(path).expect(200)).body;
  }
  return { projects: { shop, legacy, demo }, userTokens, adminAnswers, idempotentWrites };
}

/** Plain SQL for a new server: no psql command, and nothing that makes the superuser or its database again. */
function dump(url: string) {
  const run = (program: string, ...options: string[]) =>
    execFileSync(program, [`--dbname=${url}`, ...options], { encoding: 'utf8' });
  // Only `--create` brings the rights on the database itself.
  return (run('pg_dumpall', '--roles-only') + run('pg_dump', '--create', '--column-inserts'))
    .replace(/^(?:\\|--|(?:CREATE|ALTER) (?:ROLE|DATABASE) postgres\b).*\n/gm, '')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

/** The embedded server has no `pg_dump`, so this runs on the system's PostgreSQL. */
export async function recordDatabase() {
  const postgres = await startPostgis();
  const database = connectTo('postgres', postgres.url, () => Promise.resolve());
  try {
    const server = await startApp({ database });
    const stored = await fill(server).finally(server.close);
    return { stored, sql: `${dump(postgres.url)}\n` };
  } finally {
    await database.drop();
    postgres.remove();
  }
}

export async function recordDataFolder(): Promise<Stored['dataFolder']> {
  const { path, remove } = createTempDir();
  const read = (name: string) => readFileSync(join(path, name), 'utf8').trim();
  const server = startProcess({ DATA_DIR: path });
  try {
    await server.ready();
    const { username, pathname } = new URL(JSON.parse(read('server.json')).databaseUrl);
    await server.stop();
    const inCluster = readdirSync(join(path, 'postgres')).map((name) => `postgres/${name}`);
    return {
      postgresVersion: read('postgres/data/PG_VERSION'),
      superuser: username,
      database: pathname.slice(1),
      files: [...readdirSync(path), ...inCluster].sort(),
    };
  } finally {
    await server.stop();
    remove();
  }
}
