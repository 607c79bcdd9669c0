import { randomBytes } from 'node:crypto';
import { Pool, type QueryResult } from 'pg';
import { parseDatabaseUrl } from '@platform/config/database-url';
import { DatabaseClient } from '@platform/database/database-client';

export interface TestDatabase {
  name: string;
  /** Logs in as a superuser. */
  url: string;
  pool: Pool;
  /** Without `values`, `sql` may hold several statements, and the last one's result comes back. */
  query: (sql: string, values?: unknown[]) => Promise<QueryResult>;
  drop: () => Promise<void>;
}

/** Runs one statement on a connection of its own. */
export async function queryOnce(url: string, sql: string): Promise<QueryResult> {
  const client = new DatabaseClient(parseDatabaseUrl(url));
  await client.connect();
  try {
    return await client.query(sql);
  } finally {
    await client.end();
  }
}

/** An empty database on the run's server. Roles belong to the whole server, so give them unique names. */
export async function createDatabase(serverUrl = process.env.TEST_DATABASE_URL ?? ''): Promise<TestDatabase> {
  const name = `test_${randomBytes(6).toString('hex')}`;
  await queryOnce(serverUrl, `create database ${name} template template0`);
  const url = Object.assign(new URL(serverUrl), { pathname: name }).href;
  return connectTo(name, url, () => queryOnce(serverUrl, `drop database ${name} with (force)`));
}

/** A database that exists already. `remove` runs once its connections are closed. */
export function connectTo(name: string, url: string, remove: () => Promise<unknown>): TestDatabase {
  const pool = new Pool({ ...parseDatabaseUrl(url), Client: DatabaseClient, max: 4, allowExitOnIdle: true });
  pool.on('error', () => undefined);
  return {
    name,
    url,
    pool,
    query: async (sql, values) => [await pool.query(sql, values)].flat().at(-1)!,
    drop: async () => {
      await pool.end();
      await remove();
    },
  };
}
