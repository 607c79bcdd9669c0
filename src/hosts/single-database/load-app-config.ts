import { randomBytes } from 'node:crypto';
import type { AppConfig, SingleDatabaseSource } from '../../platform/config/app-config';
import { parseVariables } from '../../platform/config/load-config';
import { logLevelOf } from './apply-config';
import { readPostgrestConfig } from './config/read-config';

/** Rowgate's own variables, with PostgREST's settings in place of those that have a counterpart. */
export function loadSingleDatabaseConfig(source: SingleDatabaseSource): AppConfig {
  const { options, databaseUrl } = readPostgrestConfig(source);
  // A PostgREST deployment may have these set for some other program.
  const own = parseVariables({ ...source.env, DATABASE_URL: undefined, HOST: undefined, PORT: undefined });
  return Object.freeze({
    ...own,
    singleDatabase: source,
    databaseUrl,
    adminToken: own.adminToken ?? randomBytes(32).toString('hex'),
    host: options['server-host'],
    port: options['server-port'],
    poolSize: options['db-pool'],
    poolTimeoutMs: options['db-pool-acquisition-timeout'] * 1000,
    preparedStatements: options['db-prepared-statements'],
    corsOrigins: options['server-cors-allowed-origins'],
    logLevel: logLevelOf(options, source.env),
  });
}
