import { join } from 'node:path';
import { type Environment, parseVariables } from '@platform/config';
import { clearLocalState, keepSecret, startEmbeddedPostgres, writeLocalState } from '@platform/embedded';
import type { Service } from './service';

/** What a worker opens beside its two pools, as docs/scaling.md counts them. */
const FIXED_CONNECTIONS = 7;
/** PostgreSQL's own default. */
const BASE_CONNECTIONS = 100;

/** Keeps the embedded PostgreSQL running for as long as `run` serves it. */
export async function withEmbeddedDatabase(env: Environment, run: (service: Service) => Promise<void>): Promise<void> {
  const { dataDir, adminToken: givenToken, workers, poolSize, sqlConnections } = parseVariables(env);
  const forMoreWorkers = (workers - 1) * (poolSize + sqlConnections + FIXED_CONNECTIONS);
  const postgres = await startEmbeddedPostgres(dataDir, { max_connections: BASE_CONNECTIONS + forMoreWorkers });
  try {
    const adminToken = givenToken ?? keepSecret(join(dataDir, 'admin-token'));
    await run({
      source: { env: { ...env, DATABASE_URL: postgres.url, ADMIN_TOKEN: adminToken } },
      demoDir: dataDir,
      failed: postgres.crashed,
      opened: (url) => {
        writeLocalState(dataDir, { url, adminToken, databaseUrl: postgres.url });
        console.log(`Embedded PostgreSQL keeps its data in ${dataDir}`);
        if (givenToken === undefined) console.log(`Admin token: ${adminToken}`);
      },
    });
  } finally {
    clearLocalState(dataDir);
    await postgres.stop();
  }
}
