import type { Command } from 'commander';
import { StartupError } from '@platform/config/startup-error';
import {
  adminClient,
  adminCommand,
  type AdminOptions,
  collectPairs,
  type Pairs,
  printJson,
  readTextFile,
} from '@tenancy/cli';

interface ProjectOptions extends AdminOptions {
  readonly id?: string;
  readonly name?: string;
  readonly tier?: string;
  readonly preset?: string;
  readonly set?: Pairs;
  readonly jwtSecret?: string;
  readonly jwtPublicKey?: string;
  readonly jwksUrl?: string;
  readonly audience?: string;
  readonly issuer?: string;
  readonly claim?: Pairs;
  readonly databaseUrl?: string;
  readonly directUrl?: string;
  readonly replicaUrls?: string[] | false;
}

function withProjectOptions(command: Command): Command {
  return command
    .option('--tier <tier>', 'free, pro or enterprise')
    .option('--preset <preset>', 'default, postgrest or supabase')
    .option('--set <setting=value>', 'such as maxRows=200; repeatable', collectPairs)
    .option('--jwt-secret <secret>', 'accept HS256 tokens signed with this secret')
    .option('--jwt-public-key <file>', 'accept RS256 or ES256 tokens that this PEM or JWK file verifies')
    .option('--jwks-url <url>', 'accept tokens that this key set verifies')
    .option('--audience <aud>', 'require this audience of tokens')
    .option('--issuer <iss>', 'require this issuer of tokens')
    .option('--claim <name=value>', 'require this claim of tokens; repeatable', collectPairs)
    .option('--database-url <url>', 'the database that the project lives in, if not the main one')
    .option('--direct-url <url>', 'that database past any pooler, for notifications')
    .option('--replica-urls <urls...>', "streaming replicas of the project's database")
    .option('--no-replica-urls', "remove the project's own replicas");
}

function bodyOf(options: ProjectOptions): object {
  const { id, name, tier, preset, set, jwtSecret, jwtPublicKey, jwksUrl, audience, issuer, claim } = options;
  const publicKey = jwtPublicKey && readTextFile(jwtPublicKey);
  const jwt = { secret: jwtSecret, publicKey, jwksUrl, audience, issuer, claims: claim };
  const hasJwt = Object.values(jwt).some((value) => value !== undefined);
  const { databaseUrl, directUrl, replicaUrls } = options;
  const placement = { databaseUrl, directUrl, replicaUrls: replicaUrls === false ? [] : replicaUrls };
  return { id, name, tier, preset, settings: set, jwt: hasJwt ? jwt : undefined, ...placement };
}

export function registerProject(program: Command): void {
  const project = program.command('project').description('create, inspect, change and delete projects');

  withProjectOptions(adminCommand(project, 'create <name>', 'create a project, and show its keys this once'))
    .option('--id <id>', 'up to 32 of a-z, 0-9 and _ (default: random)')
    .action(async (name: string, options: ProjectOptions) => {
      printJson(await (await adminClient(options)).call('POST', [], bodyOf({ ...options, name })));
    });

  adminCommand(project, 'list', 'list every project').action(async (options: AdminOptions) => {
    printJson(await (await adminClient(options)).call('GET', []));
  });

  adminCommand(project, 'show <id>', 'show one project').action(async (id: string, options: AdminOptions) => {
    printJson(await (await adminClient(options)).call('GET', [id]));
  });

  withProjectOptions(adminCommand(project, 'update <id>', 'change a project; token options replace all earlier ones'))
    .option('--name <name>', 'a new name')
    .action(async (id: string, options: ProjectOptions) => {
      printJson(await (await adminClient(options)).call('PATCH', [id], bodyOf(options)));
    });

  adminCommand(project, 'delete <id>', 'delete a project with all its data')
    .option('--confirm <id>', 'the same id again')
    .action(async (id: string, options: AdminOptions & { confirm?: string }) => {
      if (options.confirm !== id) throw new StartupError(`this destroys the data of "${id}"; add --confirm ${id}`);
      await (await adminClient(options)).call('DELETE', [id], undefined, `?confirm=${encodeURIComponent(id)}`);
      console.log(`Deleted the project ${id}`);
    });
}
