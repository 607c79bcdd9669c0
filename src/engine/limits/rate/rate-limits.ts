import { Injectable } from '@nestjs/common';
import { AppConfig, type RateLimit } from '@platform/config';
import type { QueryContext } from '@engine/caller';
import { Counters } from './counters';
import { RateMeter } from './rate-meter';

/** Finds the rate limit that a request falls under. */
@Injectable()
export class RateLimits {
  private readonly defaultRate: RateLimit | null;

  constructor(
    config: AppConfig,
    private readonly counters: Counters,
  ) {
    const { rateLimit: limit = null, rateLimitWindowSeconds: windowSeconds, rateLimitBy: by } = config;
    const { rateLimitOverrides: overrides } = config;
    this.defaultRate = limit === null && !overrides ? null : { limit, windowSeconds, by, overrides };
  }

  /** Undefined for a caller who has none. */
  meterFor(context: QueryContext): RateMeter | undefined {
    const rate = context.caller.tenant.settings.rateLimit ?? this.defaultRate;
    return rate ? new RateMeter(rate, context, this.counters) : undefined;
  }
}
