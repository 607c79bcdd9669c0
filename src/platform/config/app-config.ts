import type { Variables } from './variables';

/** Where single-database mode finds PostgREST's settings, at start and at each reload. */
export interface SingleDatabaseSource {
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly configFile?: string;
}

export function isSingleDatabase({ configFile, env }: SingleDatabaseSource): boolean {
  return configFile !== undefined || Boolean(env.PGRST_DB_URI) || Boolean(env.PGRST_DB_SCHEMAS);
}

/** The validated configuration, and its injection token. It has every variable, by its camel-case name. */
export abstract class AppConfig {
  abstract readonly databaseUrl: string;
  abstract readonly adminToken: string;
  /** Set in single-database mode alone. */
  abstract readonly singleDatabase?: SingleDatabaseSource;
}

export interface AppConfig extends Omit<Variables, 'databaseUrl' | 'adminToken'> {}
