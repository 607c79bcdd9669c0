import { resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { WORST_CASES } from './parts/worst-inputs';
import { CONTENDER_NAMES, type ContenderName } from './shop/contenders';

export interface Options {
  readonly only?: readonly string[];
  readonly contenders: readonly ContenderName[];
  readonly cases?: readonly string[];
  readonly rounds: number;
  readonly seconds: number;
  readonly projects: number;
  readonly soakSeconds: number;
  readonly earlier?: string;
  readonly profile?: string;
  readonly chart?: true;
  readonly report?: true;
}

function listOf(known: readonly string[]): (text: string) => string[] {
  return (text) => {
    const names = text.split(',');
    if (names.every((name) => known.includes(name))) return names;
    throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
  };
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number above 0.');
}

export function parseOptions(selectable: readonly string[]): Options {
  return new Command('npm run bench --')
    .option('--only <names>', `parts or scenarios (default: all but soak): ${selectable.join(',')}`, listOf(selectable))
    .option('--contenders <names>', 'those of the table', listOf(CONTENDER_NAMES), [...CONTENDER_NAMES])
    .option(
      '--cases <names>',
      `those of worst: ${Object.keys(WORST_CASES).join(',')}`,
      listOf(Object.keys(WORST_CASES)),
    )
    .option('--rounds <count>', 'interleaved rounds', count, 15)
    .option('--seconds <seconds>', 'the length of a round', positive, 1)
    .option('--projects <count>', 'projects in the parts that have many', count, 1000)
    .option('--soak-seconds <seconds>', 'the length of the soak', positive, 300)
    .option('--earlier <directory>', 'a built checkout of another commit, to run beside this one', (path) =>
      resolve(path),
    )
    .option('--profile <directory>', 'run Rowgate with --cpu-prof, and save no results', (path) => resolve(path))
    .option('--no-build', 'use dist as it is')
    .option('--report', 'measure nothing, and print the saved results')
    .option('--chart', 'measure nothing, and draw docs/performance.svg from the saved results')
    .parse()
    .opts<Options>();
}
