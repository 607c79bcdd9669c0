import { Global, Module } from '@nestjs/common';
import { AppConfig } from '../../platform/config/app-config';
import { readPostgrestNotice } from '../../platform/database/change-channels';
import { ChangeFeed } from '../../platform/database/change-feed';
import { Connections } from '../../platform/database/connections';
import { PostgresChangeFeed } from '../../platform/database/postgres-change-feed';
import { Log } from '../../platform/observability/log';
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

/** Stands in for `DatabaseModule`: one pool does everything, and only `db-channel` is listened to. */
@Global()
@Module({
  providers: [
    StartupConfig,
    { provide: Connections, inject: [AppConfig, StartupConfig, Log], useFactory: connect },
    { provide: ChangeFeed, inject: [Connections, StartupConfig, Log], useFactory: createFeed },
  ],
  exports: [StartupConfig, Connections, ChangeFeed],
})
export class SingleConnectionsModule {}
