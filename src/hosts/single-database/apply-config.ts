import type { Pool } from 'pg';
import type { HttpSettings } from '@platform/http';
import { POSTGREST_SETTINGS, type Tenant } from '@engine/caller';
import type { Options, PostgrestConfig } from '@hosts/postgrest-config';

export function tenantOf(config: PostgrestConfig, roleSettings: Tenant['roleSettings'], pool: Pool): Tenant {
  const { options } = config;
  return {
    id: '',
    isolated: false,
    profiles: new Map(options['db-schemas'].map((schema) => [schema, schema])),
    extraSearchPath: options['db-extra-search-path'],
    settings: {
      ...POSTGREST_SETTINGS,
      maxRows: options['db-max-rows'] ?? null,
      aggregates: options['db-aggregates-enabled'],
      plans: options['db-plan-enabled'],
      txEnd: options['db-tx-end'],
      serverTiming: options['server-timing-enabled'],
      legacyTargetNames: options['url-use-legacy-target-names'],
      openapi: options['openapi-format'],
    },
    maxEmbedDepth: null,
    databaseSettings: config.appSettings,
    roleSettings,
    hoistedSettings: options['db-hoisted-tx-settings'],
    preRequest: options['db-pre-request'] ?? null,
    preparedStatements: options['db-prepared-statements'],
    pools: { shared: pool, introspection: pool },
  };
}

export function httpSettingsOf(options: Options): HttpSettings {
  return {
    corsOrigins: options['server-cors-allowed-origins'] ?? null,
    traceHeader: options['server-trace-header'] ?? null,
    logQuery: options['log-query'],
    errorVerbosity: options['client-error-verbosity'],
    openApiMode: options['openapi-mode'],
    openApiProxyUri: options['openapi-server-proxy-uri'] ?? null,
    rootSpec: options['db-root-spec'] ?? null,
  };
}
