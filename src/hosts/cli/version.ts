import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';

/** From dist/src/hosts/cli. */
const MANIFEST = join(__dirname, '..', '..', '..', '..', 'package.json');

/** Commander's own `version` takes the number up front, and so would read the file for every command. */
export function registerVersion(program: Command): void {
  program.option('-V, --version', 'print the version, and exit').on('option:version', () => {
    console.log((JSON.parse(readFileSync(MANIFEST, 'utf8')) as { version: string }).version);
    process.exit(0);
  });
}
