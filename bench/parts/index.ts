import type { Section } from '../report/markdown';
import type { Rig } from '../rig/rig';
import { bulk } from './bulk';
import { footprint } from './footprint';
import { latency } from './latency';
import { soak } from './soak';
import { spread } from './spread';
import { start } from './start';
import { wide } from './wide';
import { workers } from './workers';
import { worst } from './worst';

/** In running order: those that fill the database with projects come last. */
export const PARTS: Readonly<Record<string, (rig: Rig) => Promise<Section>>> = {
  start,
  latency,
  bulk,
  workers,
  worst,
  soak,
  wide,
  spread,
  footprint,
};
