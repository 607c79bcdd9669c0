import type { Options } from '../options';
import { createShop, type Shop } from '../shop/shop';
import { scoped } from './cleanup';
import type { Postgres } from './postgres';
import { type Launch, startRowgate } from './rowgate';
import type { Server } from './server';

/** What every part is given: one PostgreSQL, with the shop in it. */
export interface Rig {
  readonly options: Options;
  readonly postgres: Postgres;
  readonly shop: Shop;
  /** Starts a process to measure, with a profile if one was asked for. */
  readonly rowgate: (launch: Launch) => Promise<Server>;
}

/** Set-up has a process of its own, so that it leaves no trace in one that is measured. */
export const withSetupServer = <T>({ url }: Postgres, work: (server: Server) => Promise<T>): Promise<T> =>
  scoped(async () => work(await startRowgate(url, { label: 'setup' })));

export async function createRig(options: Options, postgres: Postgres): Promise<Rig> {
  const shop = await withSetupServer(postgres, (server) => createShop(server, postgres));
  return { options, postgres, shop, rowgate: (launch) => startRowgate(postgres.url, launch, options.profile) };
}
