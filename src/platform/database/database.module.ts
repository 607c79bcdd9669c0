import { Global, Module } from '@nestjs/common';
import { AppConfig } from '../config/app-config';
import { Log } from '../observability/log';
import { PROJECT_CHANNELS } from './change-channels';
import { ChangeFeed } from './change-feed';
import { Connections } from './connections';
import { PostgresChangeFeed } from './postgres-change-feed';
import { controlConnections, directConnections } from './project-connections';

@Global()
@Module({
  providers: [
    {
      provide: Connections,
      inject: [AppConfig, Log],
      useFactory: (config: AppConfig, log: Log): Connections => controlConnections(config.databaseUrl, config, log),
    },
    {
      provide: ChangeFeed,
      inject: [AppConfig, Connections, Log],
      useFactory: ({ databaseDirectUrl }: AppConfig, connections: Connections, log: Log): ChangeFeed =>
        new PostgresChangeFeed(
          directConnections(databaseDirectUrl, connections, log),
          { channels: PROJECT_CHANNELS, quietStart: true },
          log,
        ),
    },
  ],
  exports: [Connections, ChangeFeed],
})
export class DatabaseModule {}
