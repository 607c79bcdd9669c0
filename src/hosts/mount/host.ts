import { createRequire } from 'node:module';
import { isAbsolute, join } from 'node:path';
import * as ownCommon from '@nestjs/common';
import * as ownCore from '@nestjs/core';
import { StartupError } from '@platform/config';

/** What Rowgate takes from the host's container, whose Nest may be another copy than Rowgate's, and a later one. */
export class Host {
  constructor(
    readonly http: ownCore.HttpAdapterHost,
    readonly config: ownCore.ApplicationConfig,
    readonly discovery: ownCore.DiscoveryService,
  ) {}
}

interface Nest {
  readonly common: typeof ownCommon;
  readonly core: typeof ownCore;
}

type Services = [ownCore.HttpAdapterHost, ownCore.ApplicationConfig, ownCore.ModulesContainer];

function nestSeenFrom(folder: string): Nest[] {
  const load = createRequire(join(folder, 'index.js'));
  try {
    return [{ common: load('@nestjs/common') as Nest['common'], core: load('@nestjs/core') as Nest['core'] }];
  } catch {
    // There is none here, or none that this process can run.
    return [];
  }
}

/** The entry script may be a test runner's, and the working directory anywhere, so no one place is sure. */
const PLACES = [process.argv[1], process.cwd(), /^(.*)[\\/]node_modules[\\/]/.exec(__dirname)?.[1]];
const COPIES: Nest[] = [
  { common: ownCommon, core: ownCore },
  ...PLACES.flatMap((place) => (place && isAbsolute(place) ? nestSeenFrom(place) : [])),
];
const TOKENS = COPIES.flatMap(({ core }) => [core.HttpAdapterHost, core.ApplicationConfig, core.ModulesContainer]);

/** Nest's tokens are its classes. This asks for those of every copy, and the container answers for its own alone. */
export const hostProvider: ownCommon.FactoryProvider<Host> = {
  provide: Host,
  inject: TOKENS.map((token) => ({ token, optional: true })),
  useFactory(...answers: unknown[]): Host {
    const [http, config, modules] = answers.filter(Boolean) as Services;
    const nest = COPIES.find(({ core }) => http instanceof core.HttpAdapterHost);
    if (!nest) {
      throw new StartupError(
        "RowgateModule cannot load this application's @nestjs/core. Start it from its own folder, with Nest left " +
          'out of any bundle. Nest 12 needs Node 22.12 or later',
      );
    }
    if (!('init$' in http)) throw new StartupError('RowgateModule needs a later Nest; use 11.2 or 12');
    // Each copy has a logger of its own, and the host has set up only one.
    if (nest.common.Logger !== ownCommon.Logger) ownCommon.Logger.overrideLogger(new nest.common.Logger());
    return new Host(http, config, new nest.core.DiscoveryService(modules));
  },
};
