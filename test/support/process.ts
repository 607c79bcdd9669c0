import { execFileSync, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Environment } from '../../src/config/load-config';
import { eventually } from './eventually';
import { createTempDir } from './temp-dir';

export const ROOT = join(__dirname, '..', '..');

export type TestProcess = ReturnType<typeof startProcess>;

let built = false;

/**
 * The built command line as a real process, on a free port. It sees only `env`, and runs in an empty directory
 * unless `options.cwd` says otherwise, so a developer's own settings cannot reach it.
 */
export function startProcess(env: Environment = {}, args: string[] = [], options: SpawnOptions = {}) {
  if (!built) execFileSync(process.execPath, [join(ROOT, 'scripts', 'prepare.js'), 'build']);
  built = true;
  const scratch = createTempDir();
  const child = spawn(process.execPath, [join(ROOT, 'dist', 'src', 'main.js'), ...args], {
    cwd: scratch.path,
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

/** Runs a command to its end, and gives its exit code and output. */
export function runCli(env: Environment, args: string[], options: SpawnOptions = {}) {
  return startProcess(env, args, options).exited;
}
