import { Injectable } from '@nestjs/common';
import { AppConfig } from '../../../platform/config/app-config';
import type { ApiRequest } from '../../http/api-request';
import { checkHead } from '../../../platform/http/head-size';
import { Limits } from '../limits';
import { ClientAddress } from '../../../platform/http/client-address';
import { Counters } from './counters';
import { RateMeter } from './rate-meter';
import type { RateLimit } from '../../../platform/config/rate-rules';
import { RunsQueries } from './runs-queries.decorator';

/** The limits that the guard applies, before any body is read. */
@Injectable()
export class Gate {
  private readonly defaultRate: RateLimit | null;

  constructor(
    private readonly config: AppConfig,
    private readonly limits: Limits,
    private readonly counters: Counters,
    private readonly addresses: ClientAddress,
  ) {
    const { rateLimit: limit = null, rateLimitWindowSeconds: windowSeconds, rateLimitBy: by } = config;
    const { rateLimitOverrides: overrides } = config;
    this.defaultRate = limit === null && !overrides ? null : { limit, windowSeconds, by, overrides };
  }

  enter(request: ApiRequest): void {
    request.limits = this.limits;
    checkHead(request.originalUrl, request, this.config.maxUrlBytes);
  }

  /** Counts a known caller's request. Where the rule depends on its queries, that is left to the route. */
  meter(request: ApiRequest, handler: object): true | Promise<true> {
    const { caller, res: response } = request;
    const { rateLimit } = caller.tenant.settings;
    const rate = rateLimit ?? this.defaultRate;
    if (!rate || !response) return true;
    request.meter = new RateMeter(rate, caller, this.addresses.networkOf(request), this.counters, response);
    const later = request.meter.dependsOnQueries && Reflect.hasMetadata(RunsQueries.KEY, handler);
    return later ? true : request.meter.charge([]).then(() => true);
  }
}
