import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { StartupError } from '@platform/config';
import type { Cluster } from './cluster';
import { freePort } from './free-port';
import { findProcess } from './processes';

const POLL_MS = 20;
const PREDECESSOR_WAIT_MS = 30_000;
const START_ATTEMPTS = 4;
const STATUS_LINE = 7;

export type ServerSettings = Readonly<Record<string, string | number>>;

const SETTINGS: ServerSettings = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  // Failed statements are the callers' business. They would fill the log, with row data.
  log_min_messages: 'log',
  log_checkpoints: 'off',
};

export interface Postmaster {
  readonly child: ChildProcess;
  readonly port: number;
  readonly exited: Promise<unknown>;
}

/** Starts the server on a free loopback port, and waits until it takes connections. */
export async function startPostmaster(cluster: Cluster, settings: ServerSettings): Promise<Postmaster> {
  await outlastPredecessor(cluster);
  // The port may be taken meanwhile, and the backends of a killed server hold its memory for a moment.
  for (let attempt = 1; attempt <= START_ATTEMPTS; attempt++) {
    const port = await freePort();
    const args = Object.entries({ ...SETTINGS, port, ...settings }).map(([name, value]) => `--${name}=${value}`);
    const child = cluster.run('postgres', args);
    const exited = once(child, 'exit');
    if (await Promise.race([becomesReady(cluster, child), exited.then(() => false)])) return { child, port, exited };
    await sleep(attempt * 100);
  }
  throw cluster.failure('did not start');
}

async function becomesReady(cluster: Cluster, child: ChildProcess): Promise<boolean> {
  while (child.exitCode === null && child.signalCode === null) {
    const lines = readPidFile(cluster);
    if (Number(lines[0]) === child.pid && lines[STATUS_LINE]?.trim() === 'ready') return true;
    await sleep(POLL_MS);
  }
  return false;
}

/** The server of a killed Rowgate is still shutting down, or was killed too and left its lock file. */
async function outlastPredecessor(cluster: Cluster): Promise<void> {
  const deadline = Date.now() + PREDECESSOR_WAIT_MS;
  for (;;) {
    const pid = Number(readPidFile(cluster)[0]);
    const name = findProcess(pid)?.name;
    if (name !== 'postgres' && name !== '') break;
    if (Date.now() > deadline) {
      throw new StartupError(`PostgreSQL (process ${pid}) is still using ${cluster.directory}; stop it first`);
    }
    await sleep(POLL_MS);
  }
  rmSync(cluster.pidFile, { force: true });
}

function readPidFile(cluster: Cluster): string[] {
  try {
    return readFileSync(cluster.pidFile, 'utf8').split('\n');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw error;
  }
}
