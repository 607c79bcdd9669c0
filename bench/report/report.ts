import { CONNECTIONS } from '../rig/load';
import { ratioOf } from '../rig/race';
import { type ContenderName, CONTENDERS, POOL_SIZE, RIVALS } from '../shop/contenders';
import { type Peer, type Scenario, SCENARIOS } from '../shop/scenarios';
import { atLeast, figure, renderSection, type Section, standingsTable } from './markdown';
import type { Conditions, Heat, Results } from './results';

const PEERS = Object.keys(RIVALS) as Peer[];

const METHOD = `Figures are medians of interleaved rounds, from ${CONNECTIONS} connections unless a part says otherwise.
A ratio is the median of the ratios in each round.
The µs columns are processor time a request. The load generator, the server and PostgreSQL share the machine.
Every pool has ${POOL_SIZE} connections; Rowgate keeps a fifth of its own back from any one project.
For all contenders alike, fsync and synchronous_commit are off, and the table of inserts is emptied before each round.`;

export const titleOf = (name: string): string => CONTENDERS[name as ContenderName].title;

/** Rowgate's throughput over a peer's, when one run measured both. */
function ratioCell({ targets, spell }: Scenario, { standings }: Heat, peer: Peer): string {
  if (!spell(0)[CONTENDERS[peer].dialect]) return '';
  const [ours, theirs] = [RIVALS[peer], peer].map((wanted) => standings.find(({ name }) => name === wanted));
  if (!ours || !theirs) return 'not measured';
  const [ratio, target] = [ratioOf(ours, theirs), targets[peer]];
  return figure(ratio, 2) + (target === undefined ? '' : ` (${atLeast(ratio, target)})`);
}

export function heatsOf({ scenarios }: Results): [Scenario, Heat & Conditions][] {
  return SCENARIOS.flatMap((scenario) => {
    const heat = scenarios[scenario.name];
    return heat ? [[scenario, heat]] : [];
  });
}

export function renderReport(results: Results): string {
  const heats = heatsOf(results);
  const measured: (Section & Conditions)[] = heats.map(([{ title }, heat]) => ({
    ...heat,
    title,
    tables: [standingsTable(heat.standings.map((standing) => ({ ...standing, name: titleOf(standing.name) })))],
  }));
  measured.push(...Object.values(results.parts).flatMap((part) => part ?? []));
  const sections: Section[] = measured.map((section) => ({
    ...section,
    title: `${section.title} (${section.rounds}, ${section.date})`,
  }));
  if (heats.length > 0) {
    const rows = heats.map(([scenario, heat]) => [
      scenario.title,
      ...PEERS.map((peer) => ratioCell(scenario, heat, peer)),
    ]);
    sections.splice(heats.length, 0, {
      title: "Rowgate's throughput, as a ratio",
      tables: [[['', ...PEERS.map(titleOf)], ...rows]],
      note: `${[...new Set(heats.flatMap(([, { versions }]) => versions))].join(', ')}.`,
    });
  }
  const machines = new Set(measured.map(({ machine }) => `${machine}.`));
  return ['# Benchmark', ...machines, METHOD, ...sections.map(renderSection)].join('\n\n');
}
