import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { Redis } from 'ioredis';
import { AppConfig } from '../config/app-config';
import { Log } from '../observability/log';

/** Redis is only ever a help, so a command fails rather than waits. */
const FAIL_FAST = {
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  commandTimeout: 250,
  connectTimeout: 1000,
  // Drops the connection to a frozen server, so that later commands fail without waiting for their timeout.
  socketTimeout: 1000,
  retryStrategy: (attempt: number): number => Math.min(attempt * 100, 1000),
};

/** The instance's one connection to Redis. Whoever sends a command must survive its failure. */
@Injectable()
export class RedisConnection implements OnModuleInit, OnApplicationShutdown {
  /** Absent without `REDIS_URL`. */
  readonly client: Redis | undefined;
  private down = false;

  constructor(config: AppConfig, log: Log) {
    this.client = config.redisUrl ? new Redis(config.redisUrl, { ...FAIL_FAST, lazyConnect: true }) : undefined;
    this.client?.on('error', (err) => {
      if (!this.down) log.warn({ err }, 'Redis is not reachable; carrying on without it');
      this.down = true;
    });
    this.client?.on('ready', () => {
      if (this.down) log.info('Redis is reachable again');
      this.down = false;
    });
  }

  /** A failure has been logged by the listener, and the client keeps trying. */
  async onModuleInit(): Promise<void> {
    await this.client?.connect().catch(() => undefined);
  }

  onApplicationShutdown(): void {
    this.client?.disconnect();
  }
}
