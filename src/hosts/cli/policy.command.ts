import { Argument, type Command } from 'commander';
import { adminClient, adminCommand, type AdminOptions, printJson, readTextFile } from '@tenancy/cli';

function registerAllowList(policy: Command): void {
  adminCommand(policy, 'allow-list <project> <key-id>', "show, record, enforce or clear a key's request shapes")
    .addArgument(new Argument('[action]').choices(['show', 'record', 'enforce', 'off', 'clear']).default('show'))
    .action(async (project: string, keyId: string, action: string, options: AdminOptions) => {
      const client = await adminClient(options);
      const path = [project, 'keys', keyId, 'allow-list'];
      if (action === 'clear') await client.call('DELETE', path);
      else if (action !== 'show') await client.call('PUT', path, { mode: action });
      printJson(await client.call('GET', path));
    });
}

export function registerPolicy(program: Command): void {
  const policy = program.command('policy').description("manage a project's access policy and its keys' allow-lists");

  adminCommand(policy, 'set <project> <file>', 'check a JSON or TOML policy against the schema, and save it').action(
    async (project: string, file: string, options: AdminOptions) => {
      const text = readTextFile(file);
      printJson(await (await adminClient(options)).call('PUT', [project, 'policy'], text));
    },
  );

  adminCommand(policy, 'show <project>', 'print the policy as JSON').action(
    async (project: string, options: AdminOptions) => {
      printJson(await (await adminClient(options)).call('GET', [project, 'policy']));
    },
  );

  adminCommand(policy, 'remove <project>', 'leave grants and RLS to decide alone').action(
    async (project: string, options: AdminOptions) => {
      await (await adminClient(options)).call('DELETE', [project, 'policy']);
      console.log(`Removed the access policy of ${project}`);
    },
  );

  registerAllowList(policy);
}
