import { Global, Module } from '@nestjs/common';
import { AppConfig } from '../config/app-config';
import { Log } from '../observability/log';
import { RedisConnection } from './redis-connection';

/** The client library is loaded only where there is a Redis. */
async function connection({ redisUrl }: AppConfig, log: Log): Promise<RedisConnection> {
  const client = redisUrl ? (await import('./redis-client.js')).createRedisClient(redisUrl) : undefined;
  return new RedisConnection(client, log);
}

@Global()
@Module({
  providers: [{ provide: RedisConnection, inject: [AppConfig, Log], useFactory: connection }],
  exports: [RedisConnection],
})
export class RedisModule {}
