import { setTimeout as sleep } from 'node:timers/promises';
import { figure, measures, range, type Section, under } from '../report/markdown';
import { bearer, fetchText } from '../rig/http';
import { forSeconds, load } from '../rig/load';
import { type Rig, withSetupServer } from '../rig/rig';
import { createProject, migrate } from '../rig/rowgate';
import { during, elapsedMs, median, quantile, repeat } from '../rig/stats';
import { rowgateRequests } from '../shop/scenarios';
import { chainOfTables } from './chain-of-tables';

const TABLES = 1000;
/** Lets the migration's notification arrive, which would otherwise cause a second look. */
const SETTLE_MS = 200;

export async function wide({ options, postgres, shop, rowgate }: Rig): Promise<Section> {
  const project = await withSetupServer(postgres, (setup) => createProject(setup, 'wide', chainOfTables(TABLES)));
  const server = await rowgate({ label: 'wide' });
  const neighbour = rowgateRequests(shop);
  const slowestRead = async (goOn: () => boolean): Promise<number> =>
    quantile(await load(server.port, neighbour, goOn, 1), 1);
  await load(server.port, neighbour, forSeconds(options.seconds));

  const rounds = await repeat(options.rounds, async (round) => {
    await migrate(server, project, `column_${round}`, `alter table t0 add column extra${round} int`);
    await sleep(SETTLE_MS);
    // Only a schema compiled after the migration has the column.
    const call = { path: `/rest/v1/t1?select=id,t0(extra${round})`, headers: bearer(project.keys.service) };
    const [compile, stalled] = await during(
      elapsedMs(() => fetchText(server.port, call)),
      slowestRead,
    );
    return { compile, stalled, calm: await slowestRead(forSeconds(compile / 1000)) };
  });

  const of = (field: 'compile' | 'stalled' | 'calm'): number[] => rounds.map((round) => round[field]);
  const cell = (values: number[]): string => `${figure(median(values))} (${range(values)})`;
  return {
    title: `A schema of ${figure(TABLES)} tables`,
    tables: [
      measures(
        ['First read after a migration, ms', cell(of('compile')), under(median(of('compile')), 1000)],
        ["Another project's slowest read meanwhile, ms", cell(of('stalled'))],
        ['Its slowest read in as long a calm, ms', cell(of('calm'))],
      ),
    ],
    note: 'The first read waits for introspection and compilation. The other project reads from one connection.',
  };
}
