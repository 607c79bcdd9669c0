import type { ListenOptions } from 'node:net';
import type { Options } from './options';

/** PostgREST's reserved host names. With no host, Node takes both families, or IPv4 where there is no IPv6. */
export const WILDCARD_HOSTS: ReadonlyMap<string, ListenOptions> = new Map([
  ['*', {}],
  ['*4', { host: '0.0.0.0' }],
  ['!4', { host: '0.0.0.0' }],
  ['*6', {}],
  ['!6', { host: '::', ipv6Only: true }],
]);

/** Where a program on this machine reaches the admin server, or null when there is none. */
export function adminAddress(options: Options): { socketPath: string } | { host: string; port: number } | null {
  const { 'admin-server-unix-socket': socketPath, 'admin-server-port': port } = options;
  if (socketPath !== undefined) return { socketPath };
  if (port === undefined) return null;
  const host = options['admin-server-host'] ?? options['server-host'];
  if (!WILDCARD_HOSTS.has(host)) return { host, port };
  return { host: host === '!6' ? '::1' : '127.0.0.1', port };
}
