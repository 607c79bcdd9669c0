import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sign } from 'jsonwebtoken';
import {
  ADMIN_TOKEN,
  apiClient,
  connectTo,
  eventually,
  hasRedis,
  startPostgres,
  startProcess,
  startRedis,
} from '../support';
import type { TestProcess } from '../support';

export type Rig = Awaited<ReturnType<typeof startRig>>;
export type Server = ReturnType<typeof serverOf>;
export type Answer = Awaited<ReturnType<Server['send']>>;

export const MODES = ['projects', 'single'] as const;

/** Not the other process's login, so that statistics tell their statements apart. */
export const SINGLE_LOGIN = 'single';

const SECRET = 'a passphrase of at least 32 characters';

/** `ledger` has no unique column, so a write that is applied twice shows. Advisory lock 1 holds up `gate`. */
const TABLES = `
  create table ledger (ticket text not null);
  create table notes as select 1 as id;
  create function gate() returns boolean language sql stable as 'select pg_advisory_xact_lock_shared(1) is not null';
  create function wait() returns trigger language plpgsql as 'begin perform gate(); return new; end';
  create trigger early before insert on ledger for each row when (new.ticket like 'early%') execute function wait();
  create constraint trigger late after insert on ledger initially deferred
    for each row when (new.ticket like 'late%') execute function wait();
  create view lines as select n, repeat('x', 1000) as line from generate_series(1, 10000) n;
  create function document() returns text language sql stable as $$select repeat('x', 10000000)$$;`;

function serverOf(process: TestProcess, url: string, schema: string, headers: Record<string, string>) {
  const open = (method: string, path: string, body?: object, more = {}) =>
    fetch(`${url}${path.startsWith('/') ? '' : '/rest/v1/'}${path}`, {
      method,
      headers: { 'Content-Type': 'application/json', 'Accept-Encoding': 'identity', ...headers, ...more },
      signal: AbortSignal.timeout(20_000),
      body: body && JSON.stringify(body),
    });
  const send = async (...request: Parameters<typeof open>) => {
    const response = await open(...request);
    const text = await response.text();
    return { status: response.status, headers: Object.fromEntries(response.headers), body: JSON.parse(text || 'null') };
  };
  const get = (path: string, more = {}) => send('GET', path, undefined, more);
  const status = async (path: string, more = {}) => (await get(path, more)).status;
  const ready = () => eventually(async () => (await status('/health/ready')) === 200);
  return { process, url, schema, headers, open, send, get, status, ready };
}

/** One PostgreSQL, one Redis, and a Rowgate process in each mode. Both start while PostgreSQL is down. */
export async function startRig(cleanUps: (() => unknown)[]) {
  const postgres = await startPostgres({ synchronous_commit: 'on', shared_preload_libraries: 'pg_stat_statements' });
  cleanUps.push(postgres.remove);
  const database = connectTo('postgres', postgres.url, () => Promise.resolve());
  cleanUps.push(database.drop);
  const redis = hasRedis ? await startRedis() : undefined;
  cleanUps.push(() => redis?.stop());
  await database.query(`
    create extension pg_stat_statements;
    create role ${SINGLE_LOGIN} login superuser password '${SECRET}';
    create role web; create role hasty in role web; alter role hasty set statement_timeout = '500ms';
    -- A role with no timeout does its deferred work before COMMIT, and one with a timeout inside it.
    create role patient in role web; alter role patient set statement_timeout = '30s';
    create schema api; grant usage on schema api to web;
    alter default privileges in schema api grant all on tables to web;
    alter default privileges in schema api grant all on sequences to web;
    set local search_path = api; ${TABLES}`);
  await postgres.stop();

  const projects = startProcess({
    DATABASE_URL: postgres.url,
    ADMIN_TOKEN,
    REDIS_URL: redis?.url,
    POOL_TIMEOUT_MS: '3000',
    SHUTDOWN_DELAY_MS: '1500',
  });
  const single = startProcess({
    PGRST_DB_URI: Object.assign(new URL(postgres.url), { username: SINGLE_LOGIN, password: SECRET }).href,
    PGRST_DB_SCHEMAS: 'api',
    PGRST_DB_ANON_ROLE: 'web',
    PGRST_JWT_SECRET: SECRET,
    PGRST_DB_POOL_ACQUISITION_TIMEOUT: '3',
    PGRST_SERVER_HOST: '127.0.0.1',
    PGRST_SERVER_PORT: '0',
    SHUTDOWN_DELAY_MS: '600000',
  });
  cleanUps.push(() => Promise.all([projects.stop('SIGKILL'), single.stop('SIGKILL')]));
  const servers = {
    projects: serverOf(projects, await projects.ready(), 'proj_acme', { apikey: `rg_service_${'0'.repeat(48)}` }),
    single: serverOf(single, await single.ready(), 'api', {}),
  };
  const api = apiClient(servers.projects.url);
  const pids = async (where: string) =>
    (await database.query(`select pid from pg_stat_activity where ${where}`)).rows.map(({ pid }) => pid as number);

  return {
    ...servers,
    both: Object.values(servers),
    postgres,
    database,
    redis,
    api,
    pids,
    patient: { Authorization: `Bearer ${sign({ role: 'patient' }, SECRET)}` },
    hasty: { Authorization: `Bearer ${sign({ role: 'hasty' }, SECRET)}` },

    async createProject() {
      const { keys } = await api.createProject({ id: 'acme', tier: 'enterprise', sql: TABLES });
      servers.projects.headers.apikey = keys.service;
    },

    /** Stops the postmaster and its children where they are, and gives their ids. */
    async freezePostgres() {
      const client = await database.pool.connect();
      const postmaster = parseInt(readFileSync(join(postgres.dataDir, 'postgres', 'data', 'postmaster.pid'), 'utf8'));
      signal([postmaster], 'SIGSTOP');
      const children = (await client.query('select pid from pg_stat_activity')).rows.map(({ pid }) => pid as number);
      client.release();
      signal(children, 'SIGSTOP');
      return [postmaster, ...children];
    },

    /** Holds up whatever calls `gate`. `waiter` gives the backend of the first request to arrive. */
    async closeGate() {
      const holder = await database.pool.connect();
      await holder.query('select pg_advisory_lock(1)');
      return {
        waiter: () => eventually(async () => (await pids(`wait_event = 'advisory'`))[0] ?? false) as Promise<number>,
        open: async () => {
          await holder.query('select pg_advisory_unlock(1)');
          holder.release();
        },
      };
    },
  };
}

const stopped = new Set<number>();

/** So that a failed test does not hold up the rest. */
export const thawAll = () => signal([...stopped], 'SIGCONT');

/** For processes of the rig's own PostgreSQL, some of which may have ended meanwhile. */
export function signal(pids: number[], name: NodeJS.Signals) {
  for (const pid of pids) {
    try {
      process.kill(pid, name);
      if (name === 'SIGSTOP') stopped.add(pid);
      else stopped.delete(pid);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
  }
}
