import { chmodSync, mkdtempSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';
import type * as Embedded from '../../src/platform/embedded/embedded-postgres';
import { onCleanup } from './cleanup';
import { ROOT } from './paths';

/** The disk is kept out of the figures: no write waits for it, and no checkpoint falls in a round. */
const SETTINGS = {
  fsync: 'off',
  synchronous_commit: 'off',
  full_page_writes: 'off',
  max_wal_size: '4GB',
  checkpoint_timeout: '1h',
  shared_buffers: '256MB',
  max_connections: 200,
  max_locks_per_transaction: 256,
};

export interface Postgres {
  readonly url: string;
  readonly pid: number;
  /** Logged in as the superuser. */
  readonly client: Client;
}

export async function connect(url: string): Promise<Client> {
  const client = new Client(url);
  await client.connect();
  onCleanup(() => client.end());
  // An interrupt from the terminal reaches PostgreSQL too. A query in flight still fails.
  return client.on('error', () => undefined);
}

export async function startPostgres(): Promise<Postgres> {
  const built = join(ROOT, 'dist/src/platform/embedded/embedded-postgres');
  const { startEmbeddedPostgres } = createRequire(__filename)(built) as typeof Embedded;
  const directory = mkdtempSync(join(tmpdir(), 'rowgate-bench-'));
  chmodSync(directory, 0o755);
  onCleanup(() => rm(directory, { recursive: true, force: true }));
  const starting = startEmbeddedPostgres(directory, SETTINGS);
  onCleanup(() => starting.then((server) => server.stop()));
  const { url } = await starting;
  const pid = parseInt(readFileSync(join(directory, 'postgres/data/postmaster.pid'), 'utf8'));
  return { url, pid, client: await connect(url) };
}

/** The first value of the first row. */
export async function valueOf(client: Client, text: string): Promise<string> {
  const { rows } = await client.query<[unknown]>({ text, rowMode: 'array' });
  if (!rows[0]) throw new Error(`No row came of: ${text}`);
  return String(rows[0][0]);
}
