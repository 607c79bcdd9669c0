import { type Command, InvalidArgumentError } from 'commander';
import type { AdminClient } from './admin-client';

export interface AdminOptions {
  readonly url?: string;
}

export type Pairs = Readonly<Record<string, unknown>>;

/** A subcommand that talks to a running server. */
export function adminCommand(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .option('--url <url>', "the server's address (default: HOST and PORT, or the server running on DATA_DIR)");
}

export async function adminClient({ url }: AdminOptions): Promise<AdminClient> {
  return (await import('./connect.js')).connect(url);
}

export function printJson(answer: unknown): void {
  console.log(JSON.stringify(answer, null, 2));
}

export function splitPair(text: string): [name: string, value: string] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as name=value.');
  return [text.slice(0, at), text.slice(at + 1)];
}

/** Gathers a repeated `name=value` option. A value is JSON if it reads as JSON without loss, and text otherwise. */
export function collectPairs(text: string, earlier: Pairs = {}): Pairs {
  const [name, value] = splitPair(text);
  try {
    const parsed: unknown = JSON.parse(value);
    return { ...earlier, [name]: typeof parsed === 'number' && String(parsed) !== value ? value : parsed };
  } catch {
    return { ...earlier, [name]: value };
  }
}
