import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '@platform/embedded/free-port';
import { eventually } from './eventually';
import { createTempDir } from './temp-dir';

/** Debian keeps both programs in a directory that only root has on its path. */
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

const nginxConfig = (directory: string, port: number, backend: string) => `
  daemon off; pid nginx.pid; events {}
  http {
    access_log off;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
    proxy_cache_path ${directory}/cache keys_zone=answers:1m;
    server {
      listen 127.0.0.1:${port};
      gzip on; gzip_types *; gzip_min_length 1;
      location / { proxy_pass http://${backend}; proxy_cache answers; proxy_cache_valid any 1m; }
    }
  }`;

/** The arguments of each. Varnish runs on its built-in rules, and nginx compresses and stores all that it may. */
const CACHES = {
  varnishd: (directory: string, port: number, backend: string) => [
    ...['-F', '-j', 'none', '-T', 'none', '-s', 'malloc,8m', '-p', 'thread_pool_min=10'],
    // Otherwise it refuses the protocol's `Content-Range`, which counts rows and names no unit.
    ...['-p', 'http_range_support=off'],
    ...['-n', directory, '-a', `127.0.0.1:${port}`, '-b', backend],
  ],
  nginx: (directory: string, port: number, backend: string) => {
    writeFileSync(join(directory, 'nginx.conf'), nginxConfig(directory, port, backend));
    return ['-p', directory, '-c', 'nginx.conf', '-e', 'stderr'];
  },
};

export type CacheProgram = keyof typeof CACHES;

/** `describe`, for tests behind a cache. Without the binary they are skipped, which fails the run under CI. */
export function describeBehind(program: CacheProgram, tests: () => void) {
  const installed = spawnSync(program, ['-V'], { env }).status === 0;
  if (!installed) process.stderr.write(`Skipped "behind ${program}": it is not installed\n`);
  (installed ? describe : describe.skip)(`behind ${program}`, tests);
}

/** A real shared cache on a loopback port, in front of a server that answers `/health/live`. */
export async function startHttpCache(program: CacheProgram, backendUrl: string) {
  const directory = createTempDir();
  // Under root, nginx's workers run as nobody.
  chmodSync(directory.path, 0o755);
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const args = CACHES[program](directory.path, port, new URL(backendUrl).host);
  const child = spawn(program, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  let output = '';
  child.stderr.on('data', (chunk: Buffer) => (output += chunk.toString()));
  const stop = async () => {
    child.kill();
    await closed;
    directory.remove();
  };
  try {
    await eventually(async () => (await fetch(`${url}/health/live`)).ok, 40_000);
  } catch (cause) {
    await stop();
    throw new Error(`${program} did not start:\n${output}`, { cause });
  }
  return { url, stop };
}
