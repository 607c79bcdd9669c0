import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StartupError } from '@platform/config';
import { isRunning, ownIdentity } from './processes';

const PREFIX = 'lock-';
const ATTEMPTS = 5;

/**
 * Claims a data directory, and gives the function that frees it. Each claimant writes a file of its own and then
 * looks for others, so the claim of a killed process needs no takeover that two starts could race for.
 */
export async function lockDataDir(dataDir: string): Promise<() => void> {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const own = join(dataDir, PREFIX + ownIdentity());
  const release = (): void => {
    rmSync(own, { force: true });
  };
  for (let attempt = 1; ; attempt++) {
    writeFileSync(own, '');
    const rival = findRival(dataDir);
    if (rival === undefined) return release;
    release();
    if (attempt === ATTEMPTS) {
      throw new StartupError(
        `DATA_DIR ${dataDir} is in use by another Rowgate (process ${parseInt(rival)}); stop it or choose another DATA_DIR`,
      );
    }
    await sleep(Math.random() * 100);
  }
}

function findRival(dataDir: string): string | undefined {
  const others = readdirSync(dataDir)
    .filter((name) => name.startsWith(PREFIX))
    .map((name) => name.slice(PREFIX.length))
    .filter((identity) => identity !== ownIdentity());
  for (const identity of others) {
    if (isRunning(identity)) return identity;
    rmSync(join(dataDir, PREFIX + identity), { force: true });
  }
  return undefined;
}
