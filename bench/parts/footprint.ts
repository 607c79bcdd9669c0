import { strictEqual } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { atMost, figure, measures, type Section, under } from '../report/markdown';
import { bearer, fetchJson } from '../rig/http';
import { CONNECTIONS } from '../rig/load';
import { type Postgres, valueOf } from '../rig/postgres';
import type { Rig } from '../rig/rig';
import type { Project } from '../rig/rowgate';
import type { Server } from '../rig/server';
import { during, repeat } from '../rig/stats';
import { megabytes } from '../rig/usage';
import { FLEET_TABLES, fleetOf } from './fleet';
import { readyRow } from './start';

const MAX_RSS_MB = 500;
/** With the defaults: POOL_SIZE + SQL_CONNECTIONS + 7. */
const CONNECTION_BUDGET = 27;
const SAMPLE_MS = 50;

async function touch({ port }: Server, { keys }: Project): Promise<void> {
  const call = <T>(path: string, body?: object): Promise<T> =>
    fetchJson(port, { path: `/rest/v1/${path}`, headers: bearer(keys.service), body: body && JSON.stringify(body) });
  const rows = await call<{ t0: { name: string } }[]>('t1?select=*,t0(name)&id=eq.1');
  strictEqual(rows[0]?.t0.name, 'first');
  await call('t1', { id: 2, name: 'second' });
  await call('sql', { query: 'select count(*) from t1' });
}

async function peakConnections({ client }: Postgres, busy: () => boolean): Promise<number> {
  let peak = 0;
  while (busy()) {
    const count = await valueOf(client, `select count(*) from pg_stat_activity where application_name ~ '^rowgate'`);
    peak = Math.max(peak, Number(count));
    await sleep(SAMPLE_MS);
  }
  return peak;
}

export async function footprint(rig: Rig): Promise<Section> {
  const fleet = await fleetOf(rig);
  const ready = await readyRow(rig);
  const server = await rig.rowgate({ label: 'footprint' });
  const calling = repeat(fleet.length, (index) => touch(server, fleet[index] as Project), CONNECTIONS);
  const [, connections] = await during(calling, (busy) => peakConnections(rig.postgres, busy));
  const peak = megabytes([server.pid], 'VmHWM');
  return {
    title: `One instance with ${figure(fleet.length)} projects of ${FLEET_TABLES} tables`,
    tables: [
      measures(
        ready,
        ['Peak connections', figure(connections), atMost(connections, CONNECTION_BUDGET)],
        ['Peak resident memory, MB', figure(peak), under(peak, MAX_RSS_MB)],
      ),
    ],
    note: 'A fresh process gets an embedding read, an insert and an SQL call for each project.',
  };
}
