import { execFileSync, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, cpSync, realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Environment } from '@platform/config/load-config';
import { type Account, canExecute } from '@platform/embedded/account';
import { eventually } from './eventually';
import { createTempDir } from './temp-dir';

export const ROOT = join(__dirname, '..', '..');

const MAIN = join(ROOT, 'dist', 'src', 'main.js');

export type TestProcess = ReturnType<typeof startProcess>;

export interface ProcessOptions extends SpawnOptions {
  /** Root's tests may run the process as another user. */
  account?: Account | null;
}

let built = false;

/** `npm test` has built already. For a bare `jest`, call this at the top of the file, where no timeout runs. */
export function ensureBuilt() {
  if (!built) execFileSync(process.execPath, [join(ROOT, 'scripts', 'prepare.js'), 'build']);
  built = true;
}

/**
 * The built command line as a real process, on a free port. It sees only `env`, and runs in an empty directory
 * unless `options.cwd` says otherwise, so a developer's own settings cannot reach it.
 */
export function startProcess(env: Environment = {}, args: string[] = [], { account, ...options }: ProcessOptions = {}) {
  ensureBuilt();
  const scratch = createTempDir();
  const main = account ? installFor(account, scratch.path) : MAIN;
  const quote = (word: string) => (options.shell ? `'${word.replaceAll("'", `'\\''`)}'` : word);
  const child = spawn(quote(process.execPath), [main, ...args].map(quote), {
    cwd: scratch.path,
    ...account,
    ...options,
    env: { PATH: process.env.PATH, PORT: '0', ...env },
    stdio: 'pipe',
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
  let ended = false;
  const exited = once(child, 'close').then(() => {
    ended = true;
    scratch.remove();
    return { code: child.exitCode, ...output };
  });
  const waitFor = async (pattern: RegExp) => {
    await eventually(() => ended || pattern.test(output.stdout), 50_000).catch(() => child.kill('SIGKILL'));
    const match = pattern.exec(output.stdout);
    if (!match) throw new Error(`The process never printed ${String(pattern)}:\n${output.stdout}${output.stderr}`);
    return match;
  };
  return {
    child,
    /** What it has printed so far. */
    output,
    exited,
    waitFor,
    /** The server's URL, once start-up is complete. Pass it to `apiClient`. */
    ready: async () => (await waitFor(/Rowgate is listening on (http:\S+)\n/))[1]!,
    stop: (signal: NodeJS.Signals = 'SIGTERM') => {
      child.kill(signal);
      return exited;
    },
  };
}

/** Gives the account a directory, with a copy of the build if the checkout is private, as under /root. */
function installFor(account: Account, directory: string) {
  chownSync(directory, account.uid, account.gid);
  if (canExecute(account, MAIN)) return MAIN;
  for (const part of ['dist', 'node_modules']) {
    cpSync(realpathSync(join(ROOT, part)), join(directory, part), { recursive: true, verbatimSymlinks: true });
  }
  return join(directory, relative(ROOT, MAIN));
}

/** Runs a command to its end, and gives its exit code and output. */
export function runCli(env: Environment, args: string[], options: ProcessOptions = {}) {
  return startProcess(env, args, options).exited;
}
