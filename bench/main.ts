import { type Options, parseOptions } from './options';
import { PARTS } from './parts';
import { throughputTable } from './parts/table';
import { drawChart } from './report/chart';
import { renderReport } from './report/report';
import { conditionsOf, loadResults, noResults, type Results, RESULTS_FILE, saveResults } from './report/results';
import { cleanUpOnSignals, isInterrupted, scoped } from './rig/cleanup';
import { startPostgres } from './rig/postgres';
import { createRig } from './rig/rig';
import { SCENARIOS } from './shop/scenarios';

function fail(error: unknown): void {
  if (!isInterrupted()) console.error(error);
  process.exitCode = 1;
}

/** Adds to `results` as it goes, so that a failure or an interrupt loses only the part under way. */
async function measure(options: Options, results: Results): Promise<void> {
  if (process.platform !== 'linux') throw new Error('The benchmark reads /proc, so it needs Linux.');
  const chosen = (name: string): boolean => options.only?.includes(name) ?? name !== 'soak';
  const rig = await createRig(options, await startPostgres());
  const conditions = await conditionsOf(rig);
  const save = (): void => {
    if (!options.profile) saveResults(results);
  };

  /** One part's failure fails the run, but the others are still measured. */
  const attempt = (name: string, work: () => Promise<void>): Promise<void> => {
    console.error(`Measuring ${name}`);
    return scoped(work).catch((error: unknown) => {
      if (isInterrupted()) throw error;
      fail(error);
    });
  };

  const scenarios = SCENARIOS.filter(({ name }) => chosen('table') || chosen(name));
  if (scenarios.length > 0) {
    await attempt('table', async () => {
      for await (const [name, heat] of throughputTable(rig, scenarios)) {
        results.scenarios[name] = { ...heat, ...conditions };
        save();
      }
    });
  }
  for (const [name, part] of Object.entries(PARTS).filter(([name]) => chosen(name))) {
    await attempt(name, async () => {
      results.parts[name] = { ...(await part(rig)), ...conditions };
      save();
    });
  }
}

async function main(): Promise<void> {
  const options = parseOptions(['table', ...SCENARIOS.map(({ name }) => name), ...Object.keys(PARTS)]);
  if (options.report) console.log(renderReport(loadResults()));
  if (options.chart) drawChart(loadResults());
  if (options.report ?? options.chart) return;

  cleanUpOnSignals();
  const results = noResults();
  try {
    await scoped(() => measure(options, results));
  } finally {
    console.log(renderReport(results));
  }
  console.error(options.profile ? `\nThe profiles are in ${options.profile}` : `\nSaved in ${RESULTS_FILE}`);
}

main().catch(fail);
