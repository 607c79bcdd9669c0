import type { Heat } from '../report/results';
import { cycle } from '../rig/http';
import { race } from '../rig/race';
import type { Rig } from '../rig/rig';
import { CONTENDERS } from '../shop/contenders';
import { checkSameRows } from '../shop/same-rows';
import { callsFor, type Scenario } from '../shop/scenarios';

/** Runs the scenarios on one process for each contender, and yields each as it ends. */
export async function* throughputTable(rig: Rig, scenarios: readonly Scenario[]): AsyncGenerator<[string, Heat]> {
  const { options, postgres, shop } = rig;
  const starting = [...new Set(options.contenders)].flatMap(
    (name) => CONTENDERS[name].start(rig)?.then((server) => ({ ...CONTENDERS[name], name, server })) ?? [],
  );
  const running = await Promise.all(starting);
  const versions = running.map(({ version }) => version());

  for (const scenario of scenarios) {
    const able = running
      .map((contender) => ({ ...contender, calls: callsFor(shop, scenario, contender) }))
      .filter(({ calls }) => calls.length > 0);
    // The second Rowgate is there to be compared with Platformatic.
    const unpaired = able.length < running.length && able.length > 1;
    const subjects = able.filter(({ name }) => !(unpaired && name === 'rowgate22'));
    if (subjects.length === 0) continue;
    console.error(`${scenario.title}: ${subjects.map(({ name }) => name).join(', ')}`);
    await checkSameRows(shop, scenario, subjects);
    const entrants = subjects.map(({ name, server, calls }) => ({ name, server, requests: cycle(calls) }));
    const standings = await race(postgres, entrants, { ...options, beforeRound: scenario.writes && shop.emptyEvents });
    yield [scenario.name, { versions, standings }];
  }
}
