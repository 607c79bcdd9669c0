import { execFileSync, spawnSync } from 'node:child_process';
import { lchownSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { StartupError } from '@platform/config';

/** The operating-system user that PostgreSQL runs as. */
export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** PostgreSQL refuses to run as root, so root hands over to the data's owner, or to `nobody`. Null for other users. */
export function chooseAccount(clusterDir: string): Account | null {
  if (process.geteuid?.() !== 0) return null;
  const owner = statSync(clusterDir, { throwIfNoEntry: false });
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  const id = (option: string): number => Number(execFileSync('id', [option, 'nobody'], { stdio: 'pipe' }).toString());
  try {
    return { uid: id('-u'), gid: id('-g') };
  } catch {
    throw new StartupError('PostgreSQL cannot run as root, and there is no user "nobody"; run as another user');
  }
}

export function canExecute(account: Account, path: string): boolean {
  return spawnSync('/bin/sh', ['-c', 'test -x "$0"', path], { ...account, cwd: '/' }).status === 0;
}

/** The directory itself comes last: its owner shows that the rest is done. */
export function handOver(directory: string, { uid, gid }: Account): void {
  if (statSync(directory).uid === uid) return;
  for (const entry of readdirSync(directory, { recursive: true, encoding: 'utf8' })) {
    lchownSync(join(directory, entry), uid, gid);
  }
  lchownSync(directory, uid, gid);
}
