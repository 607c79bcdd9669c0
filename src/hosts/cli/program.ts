import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { StartupError } from '@platform/config/startup-error';
import { registerKey } from './key.command';
import { registerMigrate } from './migrate.command';
import { registerPolicy } from './policy.command';
import { registerProject } from './project.command';
import { registerServe } from './serve.command';
import { registerToken } from './token.command';

/** From dist/src/hosts/cli. */
const MANIFEST = join(__dirname, '..', '..', '..', '..', 'package.json');

/** Commander's own `version` takes the number up front, and so would read the file for every command. */
function registerVersion(program: Command): void {
  program.option('-V, --version', 'print the version, and exit').on('option:version', () => {
    console.log((JSON.parse(readFileSync(MANIFEST, 'utf8')) as { version: string }).version);
    process.exit(0);
  });
}

const FEATURES = join(__dirname, '..', '..', 'features');

/** A feature brings its commands in a `commands.ts`. They are found there, so that nothing else of it is loaded. */
async function registerFeatures(program: Command): Promise<void> {
  for (const feature of readdirSync(FEATURES).sort()) {
    const file = join(FEATURES, feature, 'commands.js');
    if (!existsSync(file)) continue;
    const { registerCommands } = (await import(pathToFileURL(file).href)) as {
      registerCommands: (to: Command) => void;
    };
    registerCommands(program);
  }
}

/** Each command's file stays light, and imports what does the work only when the command runs. */
async function createProgram(): Promise<Command> {
  const program = new Command('rowgate').description('A multi-tenant, PostgREST-compatible REST API for PostgreSQL');
  registerVersion(program);
  registerServe(program);
  registerProject(program);
  registerKey(program);
  registerPolicy(program);
  registerToken(program);
  registerMigrate(program);
  await registerFeatures(program);
  return program;
}

export async function runProgram(argv: readonly string[]): Promise<void> {
  try {
    await (await createProgram()).parseAsync(argv);
  } catch (error) {
    console.error(error instanceof StartupError ? `rowgate: ${error.message}` : error);
    // A start that failed half way may have left connections open.
    process.exit(1);
  }
}
