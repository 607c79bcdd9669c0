import type { AddressInfo, Server } from 'node:net';

/** Where a program on this machine reaches a server that listens on a TCP port. */
export function serverUrl(server: Server): string {
  const { address, port } = server.address() as AddressInfo;
  const reachable = ['0.0.0.0', '::'].includes(address) ? '127.0.0.1' : address;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`;
}
