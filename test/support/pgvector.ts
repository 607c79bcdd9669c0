import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { startApp } from './app';
import { connectTo } from './database';

export type PgvectorApp = Awaited<ReturnType<typeof startAppWithPgvector>>;

/**
 * The application on PGlite, which has the real pgvector. All connections share one backend there, and logins and
 * timeouts are ignored, so it suits tests of vectors that send one request at a time, and no others.
 */
export async function startAppWithPgvector() {
  const server = fork(join(__dirname, 'pgvector-server.mjs'), { execArgv: [] });
  const exited = once(server, 'exit');
  const failed = exited.then(() => Promise.reject(new Error('PGlite ended before it listened')));
  const [address] = (await Promise.race([once(server, 'message'), failed])) as [string];
  const database = connectTo('postgres', `postgres://postgres:postgres@${address}/postgres`, async () => {
    server.kill();
    await exited;
  });
  try {
    const app = await startApp({ database, env: { POOL_SIZE: '1' } });
    return { ...app, close: () => app.close().finally(database.drop) };
  } catch (error) {
    await database.drop();
    throw error;
  }
}
