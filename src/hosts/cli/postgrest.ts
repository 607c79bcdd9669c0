// What the commands need of PostgREST's configuration, in a file that only single-database mode loads.

import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { readEnvironment, StartupError } from '@platform/config';
import { adminAddress, exampleConfig, loadSingleDatabaseConfig, readPostgrestConfig } from '@hosts/postgrest-config';

export { exampleConfig, loadSingleDatabaseConfig };

const TIMEOUT_MS = 10_000;

/** For a container's health check. Returns the address that answered, and throws unless it is ready. */
export async function checkReady(configFile?: string): Promise<string> {
  const { options } = readPostgrestConfig({ env: await readEnvironment(), configFile });
  const address = adminAddress(options);
  if (address === null) throw new StartupError('--ready needs admin-server-port or admin-server-unix-socket');
  const where = 'socketPath' in address ? `unix:${address.socketPath}` : `${address.host} port ${address.port}`;
  const request = get({ ...address, path: '/ready', agent: false, signal: AbortSignal.timeout(TIMEOUT_MS) });
  const [response] = (await once(request, 'response').catch((error: unknown) => {
    throw new StartupError(
      `the admin server at ${where} does not answer (${String((error as NodeJS.ErrnoException).code)})`,
    );
  })) as [IncomingMessage];
  response.resume();
  if (response.statusCode !== 200) throw new StartupError(`the server at ${where} is not ready`);
  return where;
}
