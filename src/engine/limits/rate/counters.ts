import { Injectable } from '@nestjs/common';
import { RateLimiterRedis } from 'rate-limiter-flexible';
import { RedisConnection } from '@platform/redis';
import { type Count, countOf, LIMITER_OPTIONS, LocalCounters } from './local-counters';

/** The library's own script trusts what it finds. This one starts afresh from anything that it cannot have written. */
const COUNT_SCRIPT = `
  local window = 1000 * ARGV[2]
  local left = redis.call('pttl', KEYS[1])
  local count = left > 0 and left <= window and redis.pcall('incrby', KEYS[1], ARGV[1])
  if type(count) == 'number' and count >= tonumber(ARGV[1]) and count < 2^40 then return {count, left} end
  redis.call('set', KEYS[1], ARGV[1], 'PX', window)
  return {tonumber(ARGV[1]), window}`;

/** Counts in fixed windows, through Redis. The instance counts too, and so carries on from there when Redis fails. */
@Injectable()
export class Counters {
  /** Set in a worker. Counts for all of them, and gives `undefined` when it cannot. */
  ofAllWorkers?: (key: string, points: number, windowSeconds: number) => Promise<Count | undefined>;
  private readonly local = new LocalCounters();
  private readonly shared: RateLimiterRedis | undefined;

  constructor({ client }: RedisConnection) {
    this.shared =
      client &&
      new RateLimiterRedis({
        ...LIMITER_OPTIONS,
        storeClient: client,
        keyPrefix: 'rowgate:rate',
        rejectIfRedisNotReady: true,
        customIncrTtlLuaScript: COUNT_SCRIPT,
      });
  }

  async add(key: string, points: number, windowSeconds: number): Promise<Count> {
    const local = this.local.add(key, points, windowSeconds);
    const shared =
      this.shared?.penalty(key, points, { customDuration: windowSeconds }).then(countOf, () => undefined) ??
      this.ofAllWorkers?.(key, points, windowSeconds);
    return (await shared) ?? local;
  }
}
