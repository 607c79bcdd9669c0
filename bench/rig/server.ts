import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onCleanup } from './cleanup';
import { OUTPUT } from './paths';

const START_TIMEOUT_MS = 120_000;
const STOP_TIMEOUT_MS = 30_000;

export type Variables = Readonly<Record<string, string>>;

export interface Server {
  readonly port: number;
  readonly pid: number;
  readonly stop: () => Promise<unknown>;
}

/** Resolves once the process says where it listens. It inherits no variable. */
export async function startServer(command: string, args: readonly string[], env: Variables): Promise<Server> {
  const child = spawn(command, args, { cwd: OUTPUT, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = new Promise((resolve) => child.once('close', resolve));
  const stop = onCleanup(async () => {
    child.kill();
    const timer = setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MS);
    await closed;
    clearTimeout(timer);
  });
  const output: string[] = [];
  const port = await new Promise<number>((resolve, reject) => {
    const fail = (): void => reject(new Error(`${[command, ...args].join(' ')} did not listen:\n${output.join('\n')}`));
    const onLine = (line: string): void => {
      if (output.push(line) > 40) output.shift();
      const match = /listening on (?:port |\S+:)(\d+)/i.exec(line);
      if (match) resolve(Number(match[1]));
    };
    for (const stream of [child.stdout, child.stderr]) createInterface(stream).on('line', onLine);
    child.once('error', reject).once('close', fail);
    setTimeout(fail, START_TIMEOUT_MS).unref();
  });
  return { port, pid: child.pid ?? NaN, stop };
}

/** One of the programs in servers/. */
export const startScript = (name: string, env: Variables, node = process.execPath): Promise<Server> =>
  startServer(node, [join(OUTPUT, 'servers', `${name}.js`)], { NODE_ENV: 'production', ...env });
