import type { Options } from '../options';
import type { Requests } from './http';
import { forSeconds, load } from './load';
import type { Postgres } from './postgres';
import type { Server } from './server';
import { median, quantile } from './stats';
import { cpuMicroseconds, family, megabytes } from './usage';

/** In lengths of a round. The lead-in absorbs the switch from the previous entrant. */
const WARM_UP = 6;
const LEAD_IN = 0.1;

export interface Entrant {
  readonly name: string;
  readonly server: Server;
  readonly requests: Requests;
}

interface Round {
  readonly rate: number;
  readonly p50Ms: number;
  readonly p99Ms: number;
  readonly serverCpuUs: number;
  readonly postgresCpuUs: number;
  readonly generatorCpuUs: number;
  readonly rssMb: number;
}

/** Medians over the rounds, and the rate of each. */
export interface Standing extends Round {
  readonly name: string;
  readonly rates: readonly number[];
}

interface Rules extends Pick<Options, 'rounds' | 'seconds'> {
  readonly connections?: number;
  readonly beforeRound?: () => Promise<unknown>;
}

async function runRound(postgres: Postgres, { server, requests }: Entrant, rules: Rules): Promise<Round> {
  await rules.beforeRound?.();
  await load(server.port, requests, forSeconds(rules.seconds * LEAD_IN), rules.connections);
  const [serverBefore, postgresBefore] = [cpuMicroseconds(server.pid), cpuMicroseconds(postgres.pid)];
  const [generatorBefore, began] = [process.cpuUsage(), performance.now()];
  const latencies = await load(server.port, requests, forSeconds(rules.seconds), rules.connections);
  const [generator, ms] = [process.cpuUsage(generatorBefore), performance.now() - began];
  const count = latencies.length;
  return {
    rate: (count * 1000) / ms,
    serverCpuUs: (cpuMicroseconds(server.pid) - serverBefore) / count,
    postgresCpuUs: (cpuMicroseconds(postgres.pid) - postgresBefore) / count,
    generatorCpuUs: (generator.user + generator.system) / count,
    p50Ms: median(latencies),
    p99Ms: quantile(latencies, 0.99),
    rssMb: megabytes(family(server.pid), 'VmRSS'),
  };
}

function standing(name: string, rounds: readonly Round[]): Standing {
  const middle = (field: keyof Round): number => median(rounds.map((round) => round[field]));
  return {
    name,
    rates: rounds.map(({ rate }) => rate),
    rate: middle('rate'),
    p50Ms: middle('p50Ms'),
    p99Ms: middle('p99Ms'),
    serverCpuUs: middle('serverCpuUs'),
    postgresCpuUs: middle('postgresCpuUs'),
    generatorCpuUs: middle('generatorCpuUs'),
    rssMb: middle('rssMb'),
  };
}

/** The machine's speed drifts, so each round is compared with the other's of the same moment. */
export const ratioOf = (ours: Pick<Standing, 'rates'>, theirs: Pick<Standing, 'rates'>): number =>
  median(ours.rates.map((rate, round) => rate / (theirs.rates[round] ?? NaN)));

/** Warms every entrant, then gives each a turn in every round. Another goes first each time. */
export async function race<const T extends readonly Entrant[]>(
  postgres: Postgres,
  entrants: T,
  rules: Rules,
): Promise<{ [K in keyof T]: Standing }> {
  const lanes = entrants.map((entrant) => ({ entrant, rounds: new Array<Round>() }));
  for (const entrant of entrants) await runRound(postgres, entrant, { ...rules, seconds: rules.seconds * WARM_UP });
  for (let round = 0; round < rules.rounds; round++) {
    const first = round % lanes.length;
    for (const { entrant, rounds } of [...lanes.slice(first), ...lanes.slice(0, first)]) {
      rounds.push(await runRound(postgres, entrant, rules));
    }
  }
  return lanes.map(({ entrant, rounds }) => standing(entrant.name, rounds)) as { [K in keyof T]: Standing };
}
