import { Module } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { Log } from '@platform/observability';
import { RedisConnection } from './redis-connection';

/** The client library is loaded only where there is a Redis. */
async function connection({ redisUrl }: AppConfig, log: Log): Promise<RedisConnection> {
  const client = redisUrl ? (await import('./redis-client.js')).createRedisClient(redisUrl) : undefined;
  return new RedisConnection(client, log);
}

@Module({
  providers: [{ provide: RedisConnection, inject: [AppConfig, Log], useFactory: connection }],
  exports: [RedisConnection],
})
export class RedisModule {}
