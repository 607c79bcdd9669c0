import { type DynamicModule, Global, Module, type Provider } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { Log } from '@platform/observability';
import { ChangeFeed, PROJECT_CHANNELS } from './change-feed';
import { Connections, controlConnections, directConnections } from './connections';
import { PostgresChangeFeed } from './postgres-change-feed';

const PROJECT_CONNECTIONS: Provider[] = [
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
];

/** `Connections` and the `ChangeFeed`. It is global because each mode makes them in its own way. */
@Global()
@Module({})
export class DatabaseModule {
  static register(providers = PROJECT_CONNECTIONS): DynamicModule {
    return { module: DatabaseModule, providers, exports: providers };
  }
}
