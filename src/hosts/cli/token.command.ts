import { type Command, InvalidArgumentError } from 'commander';
import { adminClient, adminCommand, type AdminOptions, collectPairs, type Pairs } from '@tenancy/cli';

interface TokenOptions extends AdminOptions {
  readonly sub?: string;
  readonly email?: string;
  readonly claim?: Pairs;
  readonly expiresIn?: number;
}

const UNIT_SECONDS: Readonly<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };

function seconds(text: string): number {
  const [, count, unit = ''] = /^(\d+)([smhd]?)$/.exec(text) ?? [];
  if (count === undefined) throw new InvalidArgumentError('Write a time such as 90s, 15m, 8h or 30d.');
  return Number(count) * (UNIT_SECONDS[unit] ?? 1);
}

export function registerToken(program: Command): void {
  adminCommand(program, 'token <project>', "print a user's JWT for development, signed with the project's secret")
    .option('--sub <id>', "the user's id, which auth.uid() returns (default: a random UUID)")
    .option('--email <address>', "the user's address")
    .option('--claim <name=value>', 'another claim; repeatable', collectPairs)
    .option('--expires-in <time>', 'such as 15m or 30d (default: 1h)', seconds)
    .action(async (project: string, { sub, email, claim, expiresIn, ...options }: TokenOptions) => {
      const client = await adminClient(options);
      const body = { claims: { sub, email, ...claim }, expiresIn };
      console.log((await client.call<{ token: string }>('POST', [project, 'tokens'], body)).token);
    });
}
