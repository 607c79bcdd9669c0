import { strictEqual } from 'node:assert';
import { atLeast, figure, measures, type Section, standingsTable } from '../report/markdown';
import { cycle, fetchJson } from '../rig/http';
import { CONNECTIONS, load } from '../rig/load';
import { type Entrant, race, ratioOf } from '../rig/race';
import type { Rig } from '../rig/rig';
import { type Project, userHeaders } from '../rig/rowgate';
import { elapsedMs, repeat, scattered, times } from '../rig/stats';
import { FLEET_ORG, FLEET_ROWS, fleetOf } from './fleet';

/** PostgreSQL plans a statement's first six runs on each of ten connections, which requests reach by chance. */
const WARMING_PASSES = 100;
const IDS_A_PROJECT = 10;

interface Warmed extends Entrant {
  readonly warmingRate: number;
}

async function entrantFor({ rowgate }: Rig, label: string, projects: readonly Project[]): Promise<Warmed> {
  const server = await rowgate({ label });
  const users = projects.map((project) => userHeaders(project, FLEET_ORG));
  const calls = times(Math.max(users.length * IDS_A_PROJECT, FLEET_ROWS), (index) => ({
    path: `/rest/v1/t0?id=eq.${scattered(index + Math.floor(index / users.length) * 2, FLEET_ROWS)}`,
    headers: users[index % users.length],
  }));
  const check = async (index: number): Promise<void> => {
    const rows = await fetchJson<unknown[]>(server.port, calls[index] as (typeof calls)[number]);
    strictEqual(rows.length, 1, `Project ${index} did not give its row`);
  };
  await repeat(users.length, check, CONNECTIONS);
  const requests = cycle(calls);
  const warming = users.length * WARMING_PASSES;
  let left = warming;
  const warmingRate = (1000 * warming) / (await elapsedMs(() => load(server.port, requests, () => --left > 0)));
  const name = users.length === 1 ? 'One project' : `${figure(users.length)} projects`;
  return { name, server, requests, warmingRate };
}

export async function spread(rig: Rig): Promise<Section> {
  const fleet = await fleetOf(rig);
  const entrants = [
    await entrantFor(rig, 'spread-one', fleet.slice(0, 1)),
    await entrantFor(rig, 'spread-all', fleet),
  ] as const;
  const [one, all] = await race(rig.postgres, entrants, rig.options);
  const ratio = ratioOf(all, one);
  return {
    title: `Requests spread over ${figure(fleet.length)} projects`,
    tables: [
      standingsTable([one, all]),
      measures(
        ['Throughput, all over one', figure(ratio, 2), atLeast(ratio, 0.6)],
        [`Requests/s over each project's first ${WARMING_PASSES}`, figure(entrants[1].warmingRate)],
      ),
    ],
    note: 'One row by key under row security, with a key and a token for each project, on two warm processes.',
  };
}
