import type { Server } from 'node:http';
import { StartupError } from '@platform/config';
import { serverUrl } from '@platform/http';

const LISTEN_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'PORT is in use by another program',
  EACCES: 'PORT needs rights that this user lacks',
};

/** Opens the port, and gives a URL that reaches it from this machine. */
export async function listen(server: Server, host: string, port: number): Promise<string> {
  await new Promise<void>((resolve, reject) => {
    server.once('error', ({ code = '' }: NodeJS.ErrnoException) => {
      const fault = LISTEN_FAULTS[code] ?? 'HOST is not an address of this machine';
      reject(new StartupError(`${fault} (${code} on ${host}, port ${port})`));
    });
    server.listen(port, host, resolve);
  });
  return serverUrl(server);
}
