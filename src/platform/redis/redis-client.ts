import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import { parseRedisUrl } from '@platform/config';

const retryStrategy = (attempt: number): number => Math.min(attempt * 100, 1000);

/** Redis is only ever a help, so a command fails rather than waits. */
const OPTIONS = {
  lazyConnect: true,
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  commandTimeout: 250,
  connectTimeout: 1000,
  // Drops the connection to a frozen server, so that later commands fail without waiting for their timeout.
  socketTimeout: 1000,
  // This timer runs to its end when the connection is closed already, and keeps the process from exiting.
  disconnectTimeout: 100,
  retryStrategy,
} satisfies RedisOptions;

export function createRedisClient(url: string): Redis {
  const { tls, ...address } = parseRedisUrl(url);
  if ('host' in address) {
    // Node sends no server name unless told to, and hosted services route by it.
    const servername = isIP(address.host) ? undefined : address.host;
    return new Redis(url, { ...OPTIONS, ...(tls && { tls: { servername } }) });
  }
  return new Redis({
    ...OPTIONS,
    ...address,
    ...(tls && { tls: {}, sentinelTLS: {}, enableTLSForSentinelMode: true }),
    sentinelRetryStrategy: retryStrategy,
    sentinelCommandTimeout: 1000,
    // A master that the sentinels have replaced may go on taking writes, so their word is what ends the connection.
    failoverDetector: true,
  });
}
