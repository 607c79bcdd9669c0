import { once } from 'node:events';
import { chmodSync, statSync, unlinkSync } from 'node:fs';
import type { ListenOptions, Server } from 'node:net';
import { StartupError } from '@platform/config';
import { serverUrl } from '@platform/http';
import { type Options, WILDCARD_HOSTS } from '@hosts/postgrest-config';

/** Binds to the socket or else the port that the `{prefix}-*` settings name, and returns the address for people. */
export async function bind(server: Server, prefix: 'server' | 'admin-server', options: Options): Promise<string> {
  const path = options[`${prefix}-unix-socket`];
  const host = options[`${prefix}-host`] ?? options['server-host'];
  const port = options[`${prefix}-port`];
  try {
    if (path === undefined) return await bindPort(server, { port, ...(WILDCARD_HOSTS.get(host) ?? { host }) });
    return await bindSocket(server, path, options[`${prefix}-unix-socket-mode`]);
  } catch (error) {
    const target = path === undefined ? `${prefix}-port ${String(port)} on ${host}` : `${prefix}-unix-socket ${path}`;
    throw new StartupError(`${target} cannot be opened (${String((error as NodeJS.ErrnoException).code)})`);
  }
}

/** A killed process leaves its socket files behind. Any other kind of file is not ours to remove. */
export function removeOldSockets(options: Options): void {
  for (const path of [options['server-unix-socket'], options['admin-server-unix-socket']]) {
    try {
      if (path !== undefined && statSync(path).isSocket()) unlinkSync(path);
    } catch {
      // Either nothing is there, or binding fails next and names the setting.
    }
  }
}

async function bindPort(server: Server, address: ListenOptions): Promise<string> {
  await once(server.listen(address), 'listening');
  return serverUrl(server);
}

async function bindSocket(server: Server, path: string, mode: string): Promise<string> {
  await once(server.listen({ path }), 'listening');
  chmodSync(path, parseInt(mode, 8));
  return `unix:${path}`;
}
