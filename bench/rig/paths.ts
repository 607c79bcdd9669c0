import { join } from 'node:path';

/** The transpiled benchmark, and its results. */
export const OUTPUT = join(__dirname, '..');
export const ROOT = join(OUTPUT, '..');
export const PEERS = join(ROOT, 'bench');
