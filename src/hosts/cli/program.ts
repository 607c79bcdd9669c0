import { Command } from 'commander';
import { StartupError } from '../../platform/config/startup-error';
import { registerAdvise } from '../../features/advisor/commands';
import { registerKey } from './key.command';
import { registerMigrate } from './migrate.command';
import { registerPolicy } from './policy.command';
import { registerProject } from './project.command';
import { registerServe } from './serve.command';
import { registerToken } from './token.command';
import { registerTypes } from '../../features/describe/commands';
import { registerVersion } from './version';

/** Each command's file stays light, and imports what does the work only when the command runs. */
function createProgram(): Command {
  const program = new Command('rowgate').description('A multi-tenant, PostgREST-compatible REST API for PostgreSQL');
  registerVersion(program);
  registerServe(program);
  registerProject(program);
  registerKey(program);
  registerPolicy(program);
  registerToken(program);
  registerMigrate(program);
  registerAdvise(program);
  registerTypes(program);
  return program;
}

export async function runProgram(argv: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(argv);
  } catch (error) {
    console.error(error instanceof StartupError ? `rowgate: ${error.message}` : error);
    // A start that failed half way may have left connections open.
    process.exit(1);
  }
}
