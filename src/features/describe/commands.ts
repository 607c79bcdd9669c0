import type { Command } from 'commander';
import { adminClient, adminCommand, type AdminOptions } from '@tenancy/cli';

export function registerCommands(program: Command): void {
  adminCommand(program, 'types <project>', "print a project's Database type for TypeScript").action(
    async (project: string, options: AdminOptions) => {
      const { types } = await (await adminClient(options)).call<{ types: string }>('GET', [project, 'types']);
      process.stdout.write(types);
    },
  );
}
