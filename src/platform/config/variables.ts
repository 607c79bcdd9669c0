import { z } from 'zod';
import { parseDatabaseUrl } from './database-url';
import { limitVariables } from './limit-variables';
import { parseRedisUrl } from './redis-url';
import { checkedBy, flag, hostname, integer, oneOf, origins, token } from './value-types';

/** One line a variable: `poolSize` is read from `POOL_SIZE`. List each in .env.example and docs/configuration.md. */
export const variables = z.object({
  host: hostname().default('127.0.0.1'),
  port: integer(0, 65_535).default(3000),
  workers: integer(1, 64).default(1),
  databaseUrl: checkedBy(parseDatabaseUrl).optional(),
  databaseDirectUrl: checkedBy(parseDatabaseUrl).optional(),
  databaseReplicaUrls: z
    .string()
    .transform((text) => text.trim().split(/\s+/))
    .pipe(z.array(checkedBy(parseDatabaseUrl)))
    .default([]),
  replicaMaxLagMs: integer(200, 60_000).default(1000),
  clusterIdleMs: integer(100, 86_400_000).default(120_000),
  dataDir: z.string().default('.rowgate'),
  redisUrl: checkedBy(parseRedisUrl).optional(),
  adminToken: token(32).optional(),
  poolSize: integer(1, 1000).default(10),
  poolTimeoutMs: integer(1, 600_000).default(10_000),
  preparedStatements: flag().default(true),
  schemaCacheSize: integer(1, 1_000_000).default(1000),
  responseCacheBytes: integer(16_384, 2 ** 34).default(64 * 1024 * 1024),
  sqlConnections: integer(1, 1000).default(10),
  sqlPoolSize: integer(1, 1000).default(3),
  sqlIdleMs: integer(1, 3_600_000).default(30_000),
  sqlMaxResultBytes: integer(1024, 128 * 1024 * 1024).default(10 * 1024 * 1024),
  idempotencyTtlMs: integer(100, 2_592_000_000).default(86_400_000),
  streamStallMs: integer(1, 3_600_000).default(30_000),
  ...limitVariables,
  keepAliveTimeoutMs: integer(1000, 86_400_000).default(75_000),
  shutdownDelayMs: integer(0, 3_600_000).default(100),
  shutdownTimeoutMs: integer(0, 3_600_000).default(30_000),
  corsOrigins: origins().optional(),
  compressMinBytes: integer(0, 2 ** 31).default(8192),
  metricsToken: token(16).optional(),
  logLevel: oneOf('silent', 'fatal', 'error', 'warn', 'info', 'debug', 'trace').default('info'),
});

export type Variables = Readonly<z.output<typeof variables>>;

export function variableName(key: string): string {
  return key.replace(/[A-Z]/g, '_$&').toUpperCase();
}

export const VARIABLE_NAMES: readonly string[] = Object.keys(variables.shape).map(variableName);
