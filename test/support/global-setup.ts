import { startPostgres } from './postgres';

/** One PostgreSQL serves the whole run. Workers learn its address from the environment. */
export default async function globalSetup() {
  if (process.env.TEST_DATABASE_URL) return;
  const postgres = await startPostgres({ max_connections: 400 });
  process.env.TEST_DATABASE_URL = postgres.url;
  Object.assign(globalThis, { stopTestPostgres: postgres.remove });
}
