import type { Command } from 'commander';
import { adminClient, adminCommand, type AdminOptions, printJson, splitPair } from '@tenancy/cli';

interface KeyOptions extends AdminOptions {
  readonly role?: string;
  readonly name?: string;
  readonly allow?: ReadonlyMap<string, readonly string[]>;
}

function collectPermissions(text: string, earlier: KeyOptions['allow'] = new Map()): KeyOptions['allow'] {
  const [name, actions] = splitPair(text);
  return new Map(earlier).set(name, [
    ...(earlier.get(name) ?? []),
    ...actions.split(',').map((action) => action.trim()),
  ]);
}

export function registerKey(program: Command): void {
  const key = program.command('key').description("create, list and revoke a project's API keys");

  adminCommand(key, 'create <project>', 'create a key, and show it this once')
    .option('--role <role>', 'anon, service or custom (default: custom with --allow, else anon)')
    .option('--name <name>', 'what the key is for')
    .option('--allow <name=actions>', 'such as orders=read,create or my_fn=execute; repeatable', collectPermissions)
    .action(async (project: string, { role, name, allow, ...options }: KeyOptions) => {
      const body = { role: role ?? (allow ? 'custom' : 'anon'), name, permissions: allow && Object.fromEntries(allow) };
      printJson(await (await adminClient(options)).call('POST', [project, 'keys'], body));
    });

  adminCommand(key, 'list <project>', 'list the keys by id and prefix').action(
    async (project: string, options: AdminOptions) => {
      printJson(await (await adminClient(options)).call('GET', [project, 'keys']));
    },
  );

  adminCommand(key, 'revoke <project> <key-id>', 'stop a key from working, on every instance').action(
    async (project: string, keyId: string, options: AdminOptions) => {
      await (await adminClient(options)).call('DELETE', [project, 'keys', keyId]);
      console.log(`Revoked the key ${keyId}`);
    },
  );
}
