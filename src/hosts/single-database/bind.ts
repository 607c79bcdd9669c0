import { once } from 'node:events';
import { chmodSync, statSync, unlinkSync } from 'node:fs';
import type { ListenOptions, Server } from 'node:net';
import { StartupError } from '../../platform/config/startup-error';
import { serverUrl } from '../../platform/http/server-url';
import type { Options } from './config/options';

/** PostgREST's reserved host names. With no host, Node takes both families, or IPv4 where there is no IPv6. */
const WILDCARD_HOSTS: ReadonlyMap<string, ListenOptions> = new Map([
  ['*', {}],
  ['*4', { host: '0.0.0.0' }],
  ['!4', { host: '0.0.0.0' }],
  ['*6', {}],
  ['!6', { host: '::', ipv6Only: true }],
]);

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

/** Where a program on this machine reaches the admin server, or null when there is none. */
export function adminAddress(options: Options): { socketPath: string } | { host: string; port: number } | null {
  const { 'admin-server-unix-socket': socketPath, 'admin-server-port': port } = options;
  if (socketPath !== undefined) return { socketPath };
  if (port === undefined) return null;
  const host = options['admin-server-host'] ?? options['server-host'];
  if (!WILDCARD_HOSTS.has(host)) return { host, port };
  return { host: host === '!6' ? '::1' : '127.0.0.1', port };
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
