import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '@platform/embedded/free-port';
import { eventually } from './eventually';
import { createTempDir } from './temp-dir';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

/** `describe`, for tests that need Redis. Without the binary they are skipped, which fails the run under CI. */
export function describeWithRedis(name: string, tests: () => void) {
  if (!hasRedis) process.stderr.write(`Skipped "${name}": redis-server is not installed\n`);
  (hasRedis ? describe : describe.skip)(name, tests);
}

export type TestRedis = Awaited<ReturnType<typeof startRedis>>;

/** `settings` are lines of its configuration file. */
export async function startRedis(settings: string[] = [], ...flags: string[]) {
  const port = await freePort();
  let server = await launch(port, settings, flags);
  return {
    port,
    url: `redis://127.0.0.1:${port}`,
    stop: async () => {
      if (server.kill('SIGKILL')) await once(server, 'exit');
    },
    /** Starts the stopped server again, empty, at the same address. */
    start: async () => {
      server = await launch(port, settings, flags);
    },
    /** Connections stay open, and nothing answers. */
    freeze: () => void server.kill('SIGSTOP'),
    thaw: () => void server.kill('SIGCONT'),
  };
}

async function launch(port: number, settings: string[], flags: string[]): Promise<ChildProcess> {
  const directory = createTempDir();
  const file = join(directory.path, 'redis.conf');
  writeFileSync(file, ['bind 127.0.0.1', `port ${port}`, 'save ""', ...settings].join('\n'));
  const server = spawn('redis-server', [file, ...flags], { cwd: directory.path }).on('exit', directory.remove);
  let output = '';
  server.stdout.on('data', (chunk: Buffer) => (output += chunk.toString()));
  await once(server, 'spawn');
  await eventually(() => expect(output).toMatch(/ready to accept connections|sentinel id is/i));
  return server;
}
