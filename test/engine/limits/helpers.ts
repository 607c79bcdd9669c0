import { get } from 'node:http';
import type { TestDatabase } from '../../support';

const LOCK = 4711;

/** `held()` and `held_write()` last until the test lets them go, so no test depends on how long anything takes. */
export const SHOP = `
  create table items (id int primary key, name text);
  insert into items select n, 'item ' || n from generate_series(1, 5000) n;
  create table orders (id serial primary key, item_id int references items);
  analyze items;
  create function held() returns setof int stable language sql
    as 'select 1 from pg_advisory_xact_lock_shared(${LOCK})';
  create function held_write() returns void language sql
    as 'insert into orders (item_id) select 77 from pg_advisory_xact_lock_shared(${LOCK})';
  create function nap(seconds float8) returns int language sql as 'select 1 from pg_sleep(seconds)';
  grant select on items, orders to anon, authenticated;`;

export async function whileHeld<Result>({ pool }: TestDatabase, action: () => Promise<Result>) {
  const client = await pool.connect();
  await client.query(`select pg_advisory_lock(${LOCK})`);
  try {
    return await action();
  } finally {
    await client.query(`select pg_advisory_unlock(${LOCK})`);
    client.release();
  }
}

/** The sessions that are waiting to be let go. */
export async function heldSessions(database: TestDatabase): Promise<number[]> {
  const sql = `select pid from pg_stat_activity where datname = current_database() and wait_event = 'advisory'`;
  return (await database.query(sql)).rows.map(({ pid }) => pid);
}

/** Sends a request, and gives the way to hang up on it. */
export function startRequest(url: string, apikey: string, method = 'GET') {
  const request = get(url, { method, headers: { apikey }, agent: false }).on('error', () => undefined);
  return () => request.destroy();
}
