import { type Command, Option } from 'commander';
import { adminClient, adminCommand, type AdminOptions } from '@tenancy/cli';
import type { MigrateOptions } from './migrate';

export function registerMigrate(program: Command): void {
  adminCommand(program, 'migrate <dir>', 'apply a directory of migrations, or one file; safe to rerun')
    .option('--project <id>', 'migrate this project (default: the only one)')
    .addOption(new Option('--all', 'migrate every project').conflicts('project'))
    .option('--dry-run', 'run everything that is pending, and keep nothing')
    .option('--skip-unsupported', 'leave out and list the statements that need what the server lacks')
    .action(async (path: string, options: AdminOptions & MigrateOptions) => {
      const [{ migrate }, { readMigrations }] = [await import('./migrate.js'), await import('./migration-files.js')];
      const migrations = readMigrations(path);
      await migrate(await adminClient(options), migrations, options);
    });
}
