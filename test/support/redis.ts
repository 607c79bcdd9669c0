import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { freePort } from '@platform/embedded/free-port';
import { eventually } from './eventually';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

/** `describe`, for tests that need Redis. Without the binary they are skipped, which fails the run under CI. */
export function describeWithRedis(name: string, tests: () => void) {
  if (!hasRedis) process.stderr.write(`Skipped "${name}": redis-server is not installed\n`);
  (hasRedis ? describe : describe.skip)(name, tests);
}

export type TestRedis = Awaited<ReturnType<typeof startRedis>>;

export async function startRedis() {
  const port = await freePort();
  let server = await launch(port);
  return {
    port,
    url: `redis://127.0.0.1:${port}`,
    stop: async () => {
      if (server.kill('SIGKILL')) await once(server, 'exit');
    },
    /** Starts the stopped server again, empty, at the same address. */
    start: async () => {
      server = await launch(port);
    },
    /** Connections stay open, and nothing answers. */
    freeze: () => void server.kill('SIGSTOP'),
    thaw: () => void server.kill('SIGCONT'),
  };
}

async function launch(port: number): Promise<ChildProcess> {
  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', ''], {
    cwd: tmpdir(),
  });
  let output = '';
  server.stdout.on('data', (chunk: Buffer) => (output += chunk.toString()));
  await once(server, 'spawn');
  await eventually(() => expect(output).toMatch(/ready to accept connections/i));
  return server;
}
