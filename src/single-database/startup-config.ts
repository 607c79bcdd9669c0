import type { AppConfig, SingleDatabaseSource } from '../config/app-config';
import type { Options } from './config/options';
import { readPostgrestConfig } from './config/read-config';

/** The configuration as the process found it at start, which sockets and connections keep for life. */
export abstract class StartupConfig {
  abstract readonly source: SingleDatabaseSource;
  abstract readonly options: Options;
  abstract readonly warnings: readonly string[];
}

export function readStartupConfig({ singleDatabase: source }: AppConfig): StartupConfig {
  if (source === undefined) throw new Error('This configuration is not for single-database mode');
  return { source, ...readPostgrestConfig(source) };
}
