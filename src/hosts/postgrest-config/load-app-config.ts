import { randomBytes } from 'node:crypto';
import { type AppConfig, type Environment, parseVariables, type SingleDatabaseSource } from '@platform/config';
import type { Options } from './options';
import { readPostgrestConfig } from './read-config';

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

/** `log-level`, else Rowgate's own `LOG_LEVEL`, else PostgREST's default. */
export function logLevelOf({ 'log-level': level }: Options, { LOG_LEVEL }: Environment): AppConfig['logLevel'] {
  if (level === undefined) return LOG_LEVEL ? parseVariables({ LOG_LEVEL }).logLevel : 'error';
  return level === 'crit' ? 'fatal' : level;
}
