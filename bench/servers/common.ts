import type { AddressInfo, Server } from 'node:net';

export function variable(name: string): string {
  const value = process.env[name];
  if (value === undefined) throw new Error(`${name} is not set`);
  return value;
}

export function listen(server: Server): void {
  server.listen(0, '127.0.0.1', () => console.log(`Listening on port ${(server.address() as AddressInfo).port}`));
}
