import type { PoolConfig } from 'pg';
import type { AppConfig } from '../config/app-config';
import type { Log } from '../observability/log';
import { Connections } from './connections';

const CONTROL_POOL_SIZE = 5;

/** The connections to a database that holds projects. */
export function controlConnections(url: string, config: AppConfig, log: Log, options: PoolConfig = {}): Connections {
  return new Connections(
    url,
    { max: CONTROL_POOL_SIZE, connectionTimeoutMillis: config.poolTimeoutMs, ...options },
    log,
  );
}

/** Where to `LISTEN`, which takes a session that a transaction pooler does not give. */
export function directConnections(url: string | null | undefined, usual: Connections, log: Log): Connections {
  return url ? new Connections(url, {}, log) : usual;
}
