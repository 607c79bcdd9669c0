import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chooseAccount, handOver } from '@platform/embedded/account';
import { freePort } from '@platform/embedded/free-port';
import { createTempDir, eventually, postgisVersion, queryOnce } from '../../support';

const PGBOUNCER = '/usr/sbin/pgbouncer';

export const hasPgBouncer = existsSync(PGBOUNCER);

export const withPort = (url: string, port: number) => Object.assign(new URL(url), { port: String(port) }).href;

/** PostgreSQL and PgBouncer both refuse to run as root. */
function unprivilegedDirectory() {
  const directory = createTempDir();
  const account = chooseAccount(directory.path);
  if (account) handOver(directory.path, account);
  return { ...directory, options: { ...account, cwd: directory.path } };
}

/** A streaming replica of a cluster from `startPostgis`. */
export async function startReplica(primaryUrl: string) {
  const directory = unprivilegedDirectory();
  const run = (program: string, ...options: string[]) =>
    execFileSync(
      join('/usr/lib/postgresql', postgisVersion!, 'bin', program),
      ['-D', 'data', ...options],
      directory.options,
    );
  run('pg_basebackup', '--dbname', primaryUrl, '--write-recovery-conf', '--checkpoint=fast', '--no-sync');
  const port = await freePort();
  run('pg_ctl', 'start', '--wait', '--log', 'log', '-o', `-p ${port} -h 127.0.0.1 -k '' -F`);
  return {
    port,
    url: withPort(primaryUrl, port),
    remove: () => {
      run('pg_ctl', 'stop', '--mode=immediate');
      directory.remove();
    },
  };
}

/** PgBouncer in transaction mode, which knows the password of `authUser` alone. */
export async function startPgBouncer(databaseUrl: string, authUser: string, password: string) {
  const directory = unprivilegedDirectory();
  const target = new URL(databaseUrl);
  const port = await freePort();
  writeFileSync(join(directory.path, 'users.txt'), `"${authUser}" "${password}"\n`);
  writeFileSync(
    join(directory.path, 'pgbouncer.ini'),
    `[databases]
${target.pathname.slice(1)} = host=${target.hostname} port=${target.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
pool_mode = transaction
default_pool_size = 2
server_round_robin = 1
auth_type = scram-sha-256
auth_file = users.txt
auth_user = ${authUser}
auth_query = select * from pgbouncer.credentials($1)
`,
  );
  const server = spawn(PGBOUNCER, ['-q', 'pgbouncer.ini'], { ...directory.options, stdio: 'ignore' });
  const stop = async () => {
    if (server.kill('SIGKILL')) await once(server, 'exit');
    directory.remove();
  };
  const url = withPort(databaseUrl, port);
  await eventually(() => queryOnce(url, 'select')).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  return { url, stop };
}
