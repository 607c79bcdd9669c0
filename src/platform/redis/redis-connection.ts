import type { OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import type { Redis } from 'ioredis';
import type { Log } from '@platform/observability';

/** The instance's one connection to Redis. Whoever sends a command must survive its failure. */
export class RedisConnection implements OnModuleInit, OnApplicationShutdown {
  private down = false;

  constructor(
    /** Absent without `REDIS_URL`. */
    readonly client: Redis | undefined,
    log: Log,
  ) {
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
