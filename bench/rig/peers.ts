import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { PEERS } from './paths';

export const NODE_22 = join(PEERS, 'node_modules', `node-linux-${process.arch}`, 'bin', 'node');
const STAMP = join(PEERS, 'node_modules', '.installed-lock');

export function installPeers(): void {
  const lock = readFileSync(join(PEERS, 'package-lock.json'), 'utf8');
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === lock) return;
  console.error('Installing the peers');
  // They ask for Node 22, which they bring along, so npm's warnings about the engine do not apply.
  const flags = ['--prefix', PEERS, '--include=optional', '--ignore-scripts', '--no-audit', '--loglevel=error'];
  execFileSync('npm', ['ci', ...flags], { cwd: PEERS, stdio: ['ignore', 2, 2] });
  writeFileSync(STAMP, lock);
}

export const findPostgrest = (): string | undefined =>
  process.env.PATH?.split(delimiter)
    .map((directory) => join(directory, 'postgrest'))
    .find((path) => existsSync(path));

export const programVersion = (path: string): string => execFileSync(path, ['--version'], { encoding: 'utf8' }).trim();

export function packageVersion(directory: string): string {
  return (JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8')) as { version: string }).version;
}
