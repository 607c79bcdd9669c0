import { Client } from 'pg';
import supertest from 'supertest';
import { ControlDatabase } from '@tenancy/control/control-database';
import {
  type Agent,
  describeWithRedis,
  eventually,
  startApp,
  startProxy,
  startRedis,
  type TcpProxy,
  type TestApp,
  type TestProject,
} from '../../support';
import { CACHE, read, rename, SAW, SHOP, warm } from './fixture';

const GATE = 4711;
const SQL = `${SHOP}
  create view gated as select name, pg_advisory_xact_lock_shared(${GATE})::text as gate from products where id = 1;
  create function set_name(name text) returns void language sql
    as $$ select pg_advisory_xact_lock_shared(${GATE}); update products set name = $1 where id = 1 $$;`;

let first: TestApp;
let second: TestApp;
let proxy: TcpProxy;
let client: Client;
let shop: TestProject;
let here: Agent;
/** The same key, at an instance that reaches PostgreSQL through the proxy. */
let there: Agent;

beforeAll(async () => {
  first = await startApp();
  proxy = await startProxy(first.database.url);
  second = await startApp({ database: first.database, env: { DATABASE_URL: proxy.url } });
  client = new Client(first.database.url);
  await client.connect();
  shop = await first.createProject({ sql: SQL, settings: { cache: { ...CACHE, gated: 60 } } });
  here = shop.service;
  there = supertest.agent(second.url).set('apikey', shop.keys.service);
});
beforeEach(async () => {
  proxy.delay(0);
  proxy.restore();
  for (const agent of [here, there]) await eventually(() => warm(agent, SAW));
});
afterAll(async () => {
  await client.end();
  await second.close();
  await proxy.close();
  await first.close();
});

/** Starts a request, and holds it inside PostgreSQL until `open`. */
async function heldAtGate<Result>(request: () => PromiseLike<Result>) {
  await client.query('select pg_advisory_lock($1)', [GATE]);
  const result = Promise.resolve(request());
  const waiting = `select from pg_locks where objid = ${GATE} and not granted`;
  await eventually(async () => expect((await client.query(waiting)).rowCount).toBe(1));
  return { result, open: () => client.query('select pg_advisory_unlock($1)', [GATE]) };
}

it('takes no connection for a hit', async () => {
  const { shared } = first.app.get(ControlDatabase).pools;
  const acquired = jest.fn();
  shared.on('acquire', acquired);
  expect((await read(here, SAW)).cache).toBe('HIT');
  expect(acquired).not.toHaveBeenCalled();
  await read(here, '/rest/v1/notes');
  expect(acquired).toHaveBeenCalledTimes(1);
});

it('shows a writer its write at once on an instance that hears late', async () => {
  proxy.delay(60);
  for (const name of ['one', 'two', 'three']) {
    await rename(here, name).expect(200);
    expect((await read(there, SAW)).rows).toEqual([{ name }]);
    await eventually(() => warm(there, SAW));
  }
  await shop.migrate(`update products set name = 'four' where id = 1`);
  expect((await read(there, SAW)).rows).toEqual([{ name: 'four' }]);
});

it('does not keep a slow read that a write overtook', async () => {
  const path = '/rest/v1/gated?select=name,gate';
  const slow = await heldAtGate(() => read(there, path));
  await rename(here, 'overtaken').expect(200);
  await slow.open();
  expect((await slow.result).rows).not.toMatchObject([{ name: 'overtaken' }]);
  expect((await read(there, path)).rows).toMatchObject([{ name: 'overtaken' }]);
});

it('serves no hit from an instance that has stopped hearing', async () => {
  proxy.freeze();
  await rename(here, 'unheard').expect(200);
  const answer = read(there, SAW);
  // Only PostgreSQL can answer, so it must still be waiting.
  const early = await Promise.race([answer, new Promise((resolve) => setTimeout(resolve, 200, 'waiting'))]);
  proxy.restore();
  expect(early).toBe('waiting');
  expect((await answer).rows).toEqual([{ name: 'unheard' }]);
});

describeWithRedis('with Redis', () => {
  it('goes on hitting and invalidating when it freezes or dies', async () => {
    const redis = await startRedis();
    const third = await startApp({ database: first.database, env: { REDIS_URL: redis.url } });
    const agent = supertest.agent(third.url).set('apikey', shop.keys.service);
    try {
      for (const fault of ['freeze', 'stop'] as const) {
        await redis[fault]();
        await eventually(() => warm(agent, SAW));
        await rename(here, fault).expect(200);
        expect((await read(agent, SAW)).rows).toEqual([{ name: fault }]);
      }
    } finally {
      await redis.stop();
      await third.close();
    }
  });
});

it('invalidates after a write that began before the cache was turned on', async () => {
  const late = await first.createProject({ sql: SQL });
  const elsewhere = supertest.agent(second.url).set('apikey', late.keys.service);
  const write = await heldAtGate(() => elsewhere.post('/rest/v1/rpc/set_name').send({ name: 'late' }));
  await first.admin.patch(`/admin/v1/projects/${late.id}`).send({ settings: { cache: CACHE } });
  await eventually(() => warm(late.service, SAW));
  await write.open();
  expect((await write.result).status).toBe(204);
  expect((await read(late.service, SAW)).rows).toEqual([{ name: 'late' }]);
});

it('bypasses while a write whose connection broke may still commit', async () => {
  const write = await heldAtGate(() => there.post('/rest/v1/rpc/set_name').send({ name: 'unknown' }));
  proxy.cut();
  expect((await write.result).status).toBe(503);
  expect((await read(here, SAW)).cache).toBe('BYPASS');
  await write.open();
  await eventually(async () => expect(await read(here, SAW)).toEqual({ cache: 'BYPASS', rows: [{ name: 'unknown' }] }));
});
