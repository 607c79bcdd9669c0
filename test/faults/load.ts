import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support';
import type { Answer, Rig, Server } from './rig';

const CLIENTS = 4;
const PAUSE_MS = 15;
const MAX_REQUESTS = 5000;

const running = new Set<() => Promise<unknown>>();

export const stopAllLoad = () => Promise.allSettled([...running].map((stop) => stop()));

/** A few clients that each read and write in turn, and keep every answer. */
export async function startLoad(rig: Rig, server: Server, path = 'notes') {
  const answers: (Answer & { ticket?: string })[] = [];
  const broken: unknown[] = [];
  let stopped = false;

  const client = async () => {
    while (!stopped && answers.length < MAX_REQUESTS) {
      const ticket = randomUUID();
      answers.push(await server.get(path));
      answers.push({ ...(await server.send('POST', 'ledger', { ticket })), ticket });
      await sleep(PAUSE_MS);
    }
  };
  const clients = Array.from({ length: CLIENTS }, () => client().catch((error: unknown) => broken.push(error)));
  const stop = () => {
    stopped = true;
    running.delete(stop);
    return Promise.all(clients);
  };
  running.add(stop);

  /** Waits for a run of new answers that all pass the test. */
  const until = (test: (answer: Answer) => boolean) => {
    const enough = answers.length + 2 * CLIENTS;
    return eventually(() => answers.length >= enough && answers.slice(-2 * CLIENTS).every(test), 20_000);
  };
  const served = () => until(({ status }) => status < 300);
  await served();

  /** Ends the load, checks each write's answer against the table, and gives the answers that were errors. */
  const finish = async () => {
    await stop();
    expect(broken).toEqual([]);
    const { rows } = await rig.database.query(`select ticket, count(*)::int from ${server.schema}.ledger group by 1`);
    const stored = new Map(rows.map(({ ticket, count }) => [ticket as string, count as number]));
    const wrong = answers.filter(({ ticket, status, body }) => {
      const allowed = status === 201 ? [1] : body?.code === 'RG001' ? [0, 1] : [0];
      return ticket !== undefined && !allowed.includes(stored.get(ticket) ?? 0);
    });
    expect(wrong).toEqual([]);
    return answers.filter(({ status }) => status >= 300);
  };
  return { answers, served, refused: () => until(({ status }) => status === 503), finish };
}

export type Load = Awaited<ReturnType<typeof startLoad>>;
