import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { atMost, figure, type Section, under } from '../report/markdown';
import { scoped } from '../rig/cleanup';
import { forSeconds, load } from '../rig/load';
import { connect } from '../rig/postgres';
import { type Rig, withSetupServer } from '../rig/rig';
import { createProject, type Project } from '../rig/rowgate';
import type { Server } from '../rig/server';
import { during, elapsedMs, quantile, times } from '../rig/stats';
import { megabytes } from '../rig/usage';
import { rowgateRequests } from '../shop/scenarios';
import { WORST_CASES, WORST_TABLES, type WorstCase } from './worst-inputs';

/** Shorter than the defaults, so that the part ends soon. Neither changes what the server may hold. */
const WAITS = { STREAM_STALL_MS: '2000', POOL_TIMEOUT_MS: '5000' };
const NEVER_MS = 4000;

/** A status and an error's code, or `closed` for an answer that was cut off. The body is not kept. */
async function outcomeOf(response: IncomingMessage, neverReads: boolean): Promise<string> {
  const ended = finished(response).then(
    () => true,
    () => false,
  );
  if (neverReads && response.statusCode === 200) await sleep(NEVER_MS);
  response.resume();
  const code = /error=(\w+)/.exec(String(response.headers['proxy-status']))?.[1];
  return (await ended) ? [response.statusCode, code].join(' ').trim() : 'closed';
}

/** Builds the request first, so that the neighbour's reads do not wait for that in this process. */
function sender({ port }: Server, { keys }: Project, worst: WorstCase, part: number): () => Promise<string[]> {
  const { path, body, headers } = worst.input(part);
  const bytes = body === undefined ? undefined : Buffer.from(body);
  const options = {
    method: bytes ? 'POST' : 'GET',
    headers: {
      apikey: worst.writes ? keys.service : keys.anon,
      'Content-Type': 'application/json',
      Prefer: 'return=minimal',
      ...headers,
    },
  };
  const send = async (): Promise<string> => {
    const sent = request(`http://127.0.0.1:${port}/rest/v1/${path}`, options).end(bytes);
    // A server that has answered early need not take the rest of the body.
    const [response] = (await once(
      sent.on('error', () => undefined),
      'response',
    )) as [IncomingMessage];
    return outcomeOf(response, worst.neverReads ?? false);
  };
  return () => Promise.all(times(worst.clients ?? 1, send));
}

function tally(outcomes: readonly string[], right: RegExp): string {
  const counts = [...new Set(outcomes)].sort().map((outcome) => {
    const count = outcomes.filter((other) => other === outcome).length;
    return outcomes.length > 1 ? `${count} × ${outcome}` : outcome;
  });
  return counts.join(', ') + (outcomes.every((outcome) => right.test(outcome)) ? '' : ', **wrong**');
}

async function measure({ postgres, shop, rowgate }: Rig, project: Project, worst: WorstCase): Promise<string[]> {
  const server = await rowgate({ label: 'worst', env: WAITS });
  const neighbour = rowgateRequests(shop);
  // Several connections, so that the neighbour's longest read is not one that opens a connection to PostgreSQL.
  await load(server.port, neighbour, forSeconds(0.2), 10);
  if (worst.meetsLock) {
    const locker = await connect(postgres.url);
    await locker.query(`begin; select from "${project.schema}".parent where id = 1 for update`);
  }
  const [tenth, full] = [worst.scales && sender(server, project, worst, 0.1), sender(server, project, worst, 1)];
  // The first loads the schema and warms the code.
  await tenth?.();
  const tenthMs = tenth && (await elapsedMs(tenth));

  let outcomes: string[] = [];
  const [ms, reads] = await during(
    elapsedMs(async () => (outcomes = await full())),
    (busy) => load(server.port, neighbour, busy, 1),
  );
  const [longest, peak] = [quantile(reads, 1), megabytes([server.pid], 'VmHWM')];
  return [
    worst.title,
    tally(outcomes, worst.right),
    figure(ms),
    `${figure(longest)} (${under(longest, 250)})`,
    `${figure(peak)} (${under(peak, 600)})`,
    tenthMs === undefined ? '' : `${figure(ms / tenthMs, 1)} (${atMost(ms / tenthMs, 12)})`,
  ];
}

export async function worst(rig: Rig): Promise<Section> {
  const [enterprise, free] = await withSetupServer(
    rig.postgres,
    async (setup) =>
      [
        await createProject(setup, 'worst', WORST_TABLES, 'enterprise'),
        await createProject(setup, 'worst_free', WORST_TABLES),
      ] as const,
  );
  const rows: string[][] = [];
  for (const [name, one] of Object.entries(WORST_CASES)) {
    if (rig.options.cases?.includes(name) === false) continue;
    rows.push(await scoped(() => measure(rig, one.meetsLock ? free : enterprise, one)));
  }
  return {
    title: 'The worst inputs, beside a quiet neighbour',
    tables: [[['', 'Answers', 'ms', "Neighbour's longest read, ms", 'Peak RSS, MB', 'Time over a tenth'], ...rows]],
    note: 'Each input meets a new server. The neighbour is another project, which reads from one connection.',
  };
}
