import type { SingleDatabaseSource } from '../../platform/config/app-config';

export function isSingleDatabase({ configFile, env }: SingleDatabaseSource): boolean {
  return configFile !== undefined || Boolean(env.PGRST_DB_URI) || Boolean(env.PGRST_DB_SCHEMAS);
}
