import { type Command, Option } from 'commander';
import { adminClient, adminCommand, type AdminOptions } from '@tenancy/cli';
import type { MigrateTarget } from './migrate';

export function registerMigrate(program: Command): void {
  adminCommand(program, 'migrate <dir>', "apply a directory's .sql files in the order of their names; safe to rerun")
    .option('--project <id>', 'migrate this project (default: the only one)')
    .addOption(new Option('--all', 'migrate every project').conflicts('project'))
    .action(async (directory: string, options: AdminOptions & MigrateTarget) => {
      const { migrate, readMigrations } = await import('./migrate.js');
      const migrations = readMigrations(directory);
      await migrate(await adminClient(options), migrations, options);
    });
}
