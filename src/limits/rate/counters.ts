import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { RateLimiterMemory, RateLimiterRedis } from 'rate-limiter-flexible';
import { RedisConnection } from '../../redis/redis-connection';

const MAX_LOCAL_COUNTERS = 100_000;

/** The library's own script trusts what it finds. This one starts afresh from anything that it cannot have written. */
const COUNT_SCRIPT = `
  local window = 1000 * ARGV[2]
  local left = redis.call('pttl', KEYS[1])
  local count = left > 0 and left <= window and redis.pcall('incrby', KEYS[1], ARGV[1])
  if type(count) == 'number' and count >= tonumber(ARGV[1]) and count < 2^40 then return {count, left} end
  redis.call('set', KEYS[1], ARGV[1], 'PX', window)
  return {tonumber(ARGV[1]), window}`;

/** Each call names its own window and judges its own count, so these two are never read. */
const OPTIONS = { points: 1, duration: 1 };

export interface Count {
  readonly count: number;
  readonly resetSeconds: number;
}

/** Counts in fixed windows, through Redis. The instance counts too, and so carries on from there when Redis fails. */
@Injectable()
export class Counters {
  private readonly local = new RateLimiterMemory({ ...OPTIONS, keyPrefix: '' });
  private readonly localKeys = new LRUCache<string, true>({
    max: MAX_LOCAL_COUNTERS,
    dispose: (_, key) => void this.local.delete(key),
  });
  private readonly shared: RateLimiterRedis | undefined;

  constructor({ client }: RedisConnection) {
    this.shared =
      client &&
      new RateLimiterRedis({
        ...OPTIONS,
        storeClient: client,
        keyPrefix: 'rowgate:rate',
        rejectIfRedisNotReady: true,
        customIncrTtlLuaScript: COUNT_SCRIPT,
      });
  }

  async add(key: string, points: number, windowSeconds: number): Promise<Count> {
    const options = { customDuration: windowSeconds };
    if (!this.localKeys.get(key)) this.localKeys.set(key, true);
    const local = this.local.penalty(key, points, options);
    const result = await (this.shared?.penalty(key, points, options).catch(() => local) ?? local);
    return { count: result.consumedPoints, resetSeconds: Math.max(1, Math.ceil(result.msBeforeNext / 1000)) };
  }
}
