import { type AppConfig, isSingleDatabase, loadConfig, type SingleDatabaseSource } from '@platform/config';
import type { StopRequest } from './stop-request';

/** What is to be served, by one process or by several. */
export interface Service {
  readonly source: SingleDatabaseSource;
  /** The directory that keeps the demo's keys, where there is to be a demo. */
  readonly demoDir?: string;
  /** Runs once the port is open. */
  readonly opened?: (url: string) => void;
  /** Stops the server with this error. */
  readonly failed?: Promise<Error>;
}

/** Hears that start-up is complete, with the text that introduces the demo, and says when to stop. */
export type Started = (url: string, welcome?: string) => StopRequest;

export async function loadServeConfig(source: SingleDatabaseSource): Promise<AppConfig> {
  if (!isSingleDatabase(source)) return loadConfig(source.env);
  const { loadSingleDatabaseConfig } = await import('./postgrest.js');
  return loadSingleDatabaseConfig(source);
}
