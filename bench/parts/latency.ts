import { figure, measures, type Section, standingsTable, under } from '../report/markdown';
import { forSeconds, load } from '../rig/load';
import { connect } from '../rig/postgres';
import { type Entrant, race } from '../rig/race';
import type { Rig } from '../rig/rig';
import { startScript } from '../rig/server';
import { elapsedMs, median, repeat } from '../rig/stats';
import { rowgateRequests } from '../shop/scenarios';

const DELAY_MS = 2;
const WARM_UP_SECONDS = 8;
const PINGS = 200;
/** A read cannot take less than one. */
const LEAST_CREDIBLE_TRIPS = 0.8;

async function behindProxy(rig: Rig, delayMs: number): Promise<Entrant & { pingMs: number }> {
  const url = new URL(rig.postgres.url);
  const proxy = await startScript('delay-proxy', { DELAY_MS: String(delayMs), TARGET_PORT: url.port });
  url.port = String(proxy.port);
  const client = await connect(url.href);
  return {
    name: `Proxy adding ${delayMs} ms`,
    pingMs: median(await repeat(PINGS, () => elapsedMs(() => client.query('select')))),
    server: await rig.rowgate({ label: `latency-${delayMs}`, env: { DATABASE_URL: url.href } }),
    requests: rowgateRequests(rig.shop),
  };
}

export async function latency(rig: Rig): Promise<Section> {
  const [near, far] = [await behindProxy(rig, 0), await behindProxy(rig, DELAY_MS)];
  // One connection sends too few requests to get the server's code compiled, and fewer still to the distant one.
  for (const { server, requests } of [near, far]) await load(server.port, requests, forSeconds(WARM_UP_SECONDS));
  const standings = await race(rig.postgres, [near, far], { ...rig.options, connections: 1 });
  const tripMs = far.pingMs - near.pingMs;
  const readMs = standings[1].p50Ms - standings[0].p50Ms;
  const trips = readMs / tripMs;
  return {
    title: 'A distant database',
    tables: [
      standingsTable(standings),
      measures(
        ['Added to a bare round trip, ms', figure(tripMs, 2)],
        ['Added to a read, ms', figure(readMs, 2)],
        ['In round trips', figure(trips, 2), trips > LEAST_CREDIBLE_TRIPS ? under(trips, 1.3) : 'too noisy to tell'],
      ),
    ],
    note: 'One row by key, from one connection.',
  };
}
