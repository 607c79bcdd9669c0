import { Global, Module } from '@nestjs/common';
import { AppConfig } from '../config/app-config';
import { Log } from '../observability/log';
import { PROJECT_CHANNELS } from './change-channels';
import { ChangeFeed } from './change-feed';
import { Connections } from './connections';
import { PostgresChangeFeed } from './postgres-change-feed';

const CONTROL_POOL_SIZE = 5;

@Global()
@Module({
  providers: [
    {
      provide: Connections,
      inject: [AppConfig, Log],
      useFactory: ({ databaseUrl, poolTimeoutMs }: AppConfig, log: Log): Connections =>
        new Connections(databaseUrl, { max: CONTROL_POOL_SIZE, connectionTimeoutMillis: poolTimeoutMs }, log),
    },
    {
      provide: ChangeFeed,
      inject: [Connections, Log],
      useFactory: (connections: Connections, log: Log): ChangeFeed =>
        new PostgresChangeFeed(connections, { channels: PROJECT_CHANNELS }, log),
    },
  ],
  exports: [Connections, ChangeFeed],
})
export class DatabaseModule {}
