import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writePrivateFile } from './private-file';
import { isRunning, ownIdentity } from './processes';

/** How to reach the server that is running on a data directory. */
export interface LocalState {
  /** The HTTP server's address, with no trailing slash. */
  readonly url: string;
  readonly adminToken: string;
  /** The embedded database, as its superuser. */
  readonly databaseUrl: string;
}

const FILE = 'server.json';
const stateFile = z.object({ owner: z.string(), url: z.string(), adminToken: z.string(), databaseUrl: z.string() });

/** Null when no server with an embedded database is running there. */
export function readLocalState(dataDir: string): LocalState | null {
  try {
    const { owner, ...state } = stateFile.parse(JSON.parse(readFileSync(join(dataDir, FILE), 'utf8')));
    return isRunning(owner) ? state : null;
  } catch {
    return null;
  }
}

export function writeLocalState(dataDir: string, state: LocalState): void {
  writePrivateFile(join(dataDir, FILE), `${JSON.stringify({ owner: ownIdentity(), ...state }, null, 2)}\n`);
}

export function clearLocalState(dataDir: string): void {
  rmSync(join(dataDir, FILE), { force: true });
}
