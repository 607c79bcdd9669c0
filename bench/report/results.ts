import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, release, totalmem } from 'node:os';
import { join } from 'node:path';
import { OUTPUT } from '../rig/paths';
import { valueOf } from '../rig/postgres';
import type { Standing } from '../rig/race';
import type { Rig } from '../rig/rig';
import type { Section } from './markdown';

export const RESULTS_FILE = join(OUTPUT, 'results.json');

/** One scenario in one run. It is replaced whole, so that no ratio spans two runs. */
export interface Heat {
  readonly versions: readonly string[];
  readonly standings: readonly Standing[];
}

export interface Conditions {
  readonly machine: string;
  readonly rounds: string;
  readonly date: string;
}

export interface Results {
  readonly scenarios: Partial<Record<string, Heat & Conditions>>;
  readonly parts: Partial<Record<string, Section & Conditions>>;
}

export const noResults = (): Results => ({ scenarios: {}, parts: {} });

export const loadResults = (): Results =>
  existsSync(RESULTS_FILE) ? (JSON.parse(readFileSync(RESULTS_FILE, 'utf8')) as Results) : noResults();

export function saveResults({ scenarios, parts }: Results): void {
  const saved = loadResults();
  const merged = { scenarios: { ...saved.scenarios, ...scenarios }, parts: { ...saved.parts, ...parts } };
  writeFileSync(RESULTS_FILE, JSON.stringify(merged, null, 2));
}

export async function conditionsOf({ options, postgres }: Rig): Promise<Conditions> {
  const machine = [
    `${availableParallelism()} cores of ${cpus()[0]?.model ?? process.arch}`,
    `${Math.round(totalmem() / 2 ** 30)} GiB`,
    `Linux ${release()}`,
    `Node ${process.versions.node}`,
    `PostgreSQL ${await valueOf(postgres.client, 'show server_version')}`,
  ];
  return {
    machine: machine.join(', '),
    rounds: `${options.rounds} × ${options.seconds} s`,
    date: `${new Date().toISOString().slice(0, 16).replace('T', ' ')} UTC`,
  };
}
