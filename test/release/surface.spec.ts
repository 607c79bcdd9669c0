import { ensureBuilt } from '../support';
import { readJson, RELEASES } from './releases';
import { observeSurface, type Surface } from './surface';

ensureBuilt();

const released = RELEASES.map((release) => [release, readJson(release, 'surface.json') as Surface] as const);
let current: Surface;

beforeAll(async () => {
  const wanted: Surface = {};
  for (const [section, entries] of released.flatMap(([, surface]) => Object.entries(surface))) {
    wanted[section] = [...new Set([...(wanted[section] ?? []), ...entries])];
  }
  current = await observeSurface(wanted);
}, 120_000);

describe.each(released)('a program written against %s', (_release, surface) => {
  test.each(Object.entries(surface))('finds all of its %s', (section, entries) => {
    const missing = entries.filter((entry) => !current[section]?.includes(entry));
    expect(missing).toEqual([]);
  });
});
