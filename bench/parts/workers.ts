import { setTimeout as sleep } from 'node:timers/promises';
import { exactly, figure, measures, type Section, standingsTable } from '../report/markdown';
import { cycle } from '../rig/http';
import { forSeconds, load } from '../rig/load';
import { type Entrant, race, ratioOf, type Standing } from '../rig/race';
import type { Rig } from '../rig/rig';
import { metric } from '../rig/rowgate';
import { family } from '../rig/usage';
import { rowgateRequests } from '../shop/scenarios';

/** A request is counted just after its answer has left. */
const SETTLE_MS = 200;

const cores = ({ rate, serverCpuUs }: Standing): string => figure((rate * serverCpuUs) / 1e6, 2);

export async function workers({ options, postgres, shop, rowgate }: Rig): Promise<Section> {
  const entrant = async (count: number): Promise<Entrant> => ({
    name: `WORKERS=${count}`,
    server: await rowgate({ label: `workers-${count}`, env: { WORKERS: String(count) } }),
    requests: rowgateRequests(shop),
  });
  const [single, double] = await Promise.all([entrant(1), entrant(2)]);
  if (family(double.server.pid).length < 3) throw new Error('WORKERS=2 did not start two workers');
  const [one, two] = await race(postgres, [single, double], options);
  // On few cores PostgreSQL takes the one that a second worker would use, so this race leaves it out.
  const probing = (each: Entrant): Entrant => ({
    ...each,
    name: `${each.name}, no database`,
    requests: cycle([{ path: '/health/live' }]),
  });
  const [oneAlone, twoAlone] = await race(postgres, [probing(single), probing(double)], options);

  const counted = async (): Promise<number> => {
    await sleep(SETTLE_MS);
    return metric(double.server, 'http_requests_total', 'route="/rest/v1/');
  };
  const before = await counted();
  const answered = (await load(double.server.port, double.requests, forSeconds(options.seconds / 2))).length;
  const added = (await counted()) - before;
  return {
    title: 'Two workers',
    tables: [
      standingsTable([one, two, oneAlone, twoAlone]),
      measures(
        ['Throughput, two over one', figure(ratioOf(two, one), 2)],
        ['Cores that Rowgate kept busy, with one and with two', `${cores(one)}, ${cores(two)}`],
        ['Throughput with no database, two over one', figure(ratioOf(twoAlone, oneAlone), 2)],
        ['Cores kept busy then', `${cores(oneAlone)}, ${cores(twoAlone)}`],
        ['Requests that /metrics counted, against those answered', figure(added), exactly(added, answered)],
      ),
    ],
    note: 'One row by key, and then /health/live. Each worker has a full pool.',
  };
}
