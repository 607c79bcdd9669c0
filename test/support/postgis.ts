import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { chooseAccount, handOver } from '@platform/embedded/account';
import { createTempDir } from './temp-dir';

const SERVERS = '/usr/lib/postgresql';

/** The version of a Debian or Ubuntu PostgreSQL that has PostGIS, which the embedded server lacks. */
export const postgisVersion = (existsSync(SERVERS) ? readdirSync(SERVERS) : []).find((version) =>
  existsSync(`/usr/share/postgresql/${version}/extension/postgis.control`),
);

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A throwaway cluster of that PostgreSQL. */
export async function startPostgis() {
  const directory = createTempDir();
  const account = chooseAccount(directory.path);
  if (account) handOver(directory.path, account);
  const data = join(directory.path, 'data');
  const run = (program: string, ...options: string[]) =>
    execFileSync(join(SERVERS, postgisVersion!, 'bin', program), ['-D', data, ...options], {
      ...account,
      cwd: directory.path,
    });

  run('initdb', '--username=postgres', '--auth=trust', '--encoding=UTF8', '--locale=C', '--no-sync');
  const port = await freePort();
  const settings = `-p ${port} -h 127.0.0.1 -k '' -F`;
  run('pg_ctl', 'start', '--wait', '--log', join(directory.path, 'log'), '-o', settings);
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    remove: () => {
      run('pg_ctl', 'stop', '--mode=immediate');
      directory.remove();
    },
  };
}
