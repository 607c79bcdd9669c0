import { Redis } from 'ioredis';

/** Redis is only ever a help, so a command fails rather than waits. */
export function createRedisClient(url: string): Redis {
  return new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    commandTimeout: 250,
    connectTimeout: 1000,
    // Drops the connection to a frozen server, so that later commands fail without waiting for their timeout.
    socketTimeout: 1000,
    retryStrategy: (attempt) => Math.min(attempt * 100, 1000),
  });
}
