import { LRUCache } from 'lru-cache';
import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';

const MAX_COUNTERS = 100_000;

/** Each call names its own window and judges its own count, so these two are never read. */
export const LIMITER_OPTIONS = { points: 1, duration: 1 };

export interface Count {
  readonly count: number;
  readonly resetSeconds: number;
}

export function countOf({ consumedPoints, msBeforeNext }: RateLimiterRes): Count {
  return { count: consumedPoints, resetSeconds: Math.max(1, Math.ceil(msBeforeNext / 1000)) };
}

/** Counts in fixed windows, in this process's memory. */
export class LocalCounters {
  private readonly limiter = new RateLimiterMemory({ ...LIMITER_OPTIONS, keyPrefix: '' });
  private readonly keys = new LRUCache<string, true>({
    max: MAX_COUNTERS,
    dispose: (_, key) => void this.limiter.delete(key),
  });

  add(key: string, points: number, windowSeconds: number): Promise<Count> {
    if (!this.keys.get(key)) this.keys.set(key, true);
    return this.limiter.penalty(key, points, { customDuration: windowSeconds }).then(countOf);
  }
}
