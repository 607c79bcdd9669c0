import type { OperatorPlugin } from '@rowgate/operators';
import { type Environment, loadConfig } from '@platform/config/load-config';
import { createApp } from '@hosts/app/create-app';
import { ADMIN_TOKEN, apiClient } from './api-client';
import { createDatabase, type TestDatabase } from './database';

export type TestApp = Awaited<ReturnType<typeof startApp>>;

/**
 * The whole application in this process, on a loopback port. `close` drops the database unless it was given.
 * Set TEST_LOG_LEVEL to see the log.
 */
export async function startApp(
  options: { env?: Environment; database?: TestDatabase; operators?: OperatorPlugin[] } = {},
) {
  const database = options.database ?? (await createDatabase());
  const config = loadConfig({
    DATABASE_URL: database.url,
    ADMIN_TOKEN,
    LOG_LEVEL: process.env.TEST_LOG_LEVEL ?? 'silent',
    ...options.env,
  });
  const app = await createApp(config, { operators: options.operators });
  const close = async () => {
    await app.close();
    if (!options.database) await database.drop();
  };
  try {
    await app.listen(0, '127.0.0.1');
  } catch (error) {
    await close();
    throw error;
  }
  return { ...apiClient(await app.getUrl(), config.adminToken), app, config, database, close };
}
