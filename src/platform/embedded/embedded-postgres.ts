import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { StartupError } from '@platform/config';
import { chooseAccount } from './account';
import { findDistribution, prepareBinaries } from './binaries';
import { Cluster, SUPERUSER } from './cluster';
import { lockDataDir } from './data-lock';
import { type ServerSettings, startPostmaster } from './postmaster';

/** Where root keeps binaries for an account that cannot reach the installed ones. Only root can write there. */
const SYSTEM_CACHE = '/var/cache/rowgate';

export interface EmbeddedPostgres {
  /** Logs in as the superuser. */
  readonly url: string;
  /** Settles only if the server ends without being asked to. */
  readonly crashed: Promise<StartupError>;
  stop(): Promise<void>;
}

/** Runs PostgreSQL on the data under `dataDir`, which it creates if need be. The server never outlives this process. */
export async function startEmbeddedPostgres(dataDir: string, settings: ServerSettings = {}): Promise<EmbeddedPostgres> {
  const root = resolve(dataDir);
  let unlock: (() => void) | undefined;
  try {
    unlock = await lockDataDir(root);
    return await start(root, settings, unlock);
  } catch (error) {
    unlock?.();
    const { syscall, message } = error as NodeJS.ErrnoException;
    throw syscall ? new StartupError(`DATA_DIR ${root} cannot be used: ${message}`) : error;
  }
}

async function start(root: string, settings: ServerSettings, unlock: () => void): Promise<EmbeddedPostgres> {
  const directory = join(root, 'postgres');
  const account = chooseAccount(directory);
  const binaries = prepareBinaries(findDistribution(), account, account ? SYSTEM_CACHE : join(root, 'binaries'));
  const cluster = new Cluster(directory, binaries, account, join(root, 'postgres.log'));
  rmSync(cluster.logFile, { force: true });
  await cluster.ensureCreated(settings.fsync !== 'off');
  const login = `${SUPERUSER}:${cluster.password}`;
  const { child, port, exited } = await startPostmaster(cluster, settings);
  let stopping = false;
  return {
    url: `postgres://${login}@127.0.0.1:${port}/postgres?sslmode=disable`,
    crashed: new Promise((report) => {
      child.once('exit', () => {
        if (!stopping) report(cluster.failure('stopped unexpectedly'));
      });
    }),
    async stop(): Promise<void> {
      stopping = true;
      child.kill('SIGINT');
      await exited;
      unlock();
    },
  };
}
