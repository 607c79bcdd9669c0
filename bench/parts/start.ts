import { figure, measures, type Section, under } from '../report/markdown';
import { scoped } from '../rig/cleanup';
import { fetchText } from '../rig/http';
import { forSeconds, load } from '../rig/load';
import type { Rig } from '../rig/rig';
import { elapsedMs, median, repeat } from '../rig/stats';
import { megabytes } from '../rig/usage';
import { rowgateRequests, SCENARIOS } from '../shop/scenarios';

/** Long enough for the heap to reach its working size. */
const LOAD_ROUNDS = 8;

/** From starting the process to a 200 from its readiness probe. */
export async function readyRow({ options, rowgate }: Rig): Promise<string[]> {
  const becomeReady = async (): Promise<string> =>
    fetchText((await rowgate({ label: 'start' })).port, { path: '/health/ready' });
  const ms = median(await repeat(Math.min(options.rounds, 3), () => scoped(() => elapsedMs(becomeReady))));
  return ['Time to ready, ms', figure(ms), under(ms, 2000)];
}

export async function start(rig: Rig): Promise<Section> {
  const ready = await readyRow(rig);
  const { port, pid } = await rig.rowgate({ label: 'memory' });
  const idle = megabytes([pid], 'VmRSS');
  for (const scenario of SCENARIOS) {
    await load(port, rowgateRequests(rig.shop, scenario), forSeconds(rig.options.seconds * LOAD_ROUNDS));
  }
  const peak = megabytes([pid], 'VmHWM');
  const memory = [
    ['Resident memory at rest, MB', figure(idle), under(idle, 200)],
    ['Its peak over the four scenarios, MB', figure(peak), under(peak, 200)],
  ];
  return { title: 'Start-up and memory with one project', tables: [measures(ready, ...memory)] };
}
