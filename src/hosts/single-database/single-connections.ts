import type { Provider } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { ChangeFeed, Connections, PostgresChangeFeed, readPostgrestNotice } from '@platform/database';
import { Log } from '@platform/observability';
import { StartupConfig } from './startup-config';

/** There are no keys to revoke, so nothing needs a short lease. */
const HEARTBEAT_MS = 5000;

function connect(config: AppConfig, { options }: StartupConfig, log: Log): Connections {
  const pool = {
    max: config.poolSize,
    connectionTimeoutMillis: config.poolTimeoutMs,
    idleTimeoutMillis: options['db-pool-max-idletime'] * 1000,
    maxLifetimeSeconds: options['db-pool-max-lifetime'],
  };
  return new Connections(config.databaseUrl, pool, log);
}

function createFeed(connections: Connections, { options }: StartupConfig, log: Log): ChangeFeed {
  const channels = new Map(options['db-channel-enabled'] ? [[options['db-channel'], readPostgrestNotice]] : []);
  return new PostgresChangeFeed(connections, { channels, heartbeatMs: HEARTBEAT_MS }, log);
}

/** For `DatabaseModule`: one pool does everything, and only `db-channel` is listened to. */
export const SINGLE_CONNECTIONS: Provider[] = [
  StartupConfig,
  { provide: Connections, inject: [AppConfig, StartupConfig, Log], useFactory: connect },
  { provide: ChangeFeed, inject: [Connections, StartupConfig, Log], useFactory: createFeed },
];
