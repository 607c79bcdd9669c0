import type { Request } from 'express';
import type { Caller } from '../caller/caller';
import type { Limits } from '../limits/limits';
import type { RateMeter } from '../limits/rate/rate-meter';

/** A request that the guard has admitted as `caller` or `service`. */
export interface ApiRequest extends Request {
  caller: Caller;
  limits: Limits;
  /** The body, once a route has read it. A second attempt at the request needs it again. */
  bodyBytes?: Buffer;
  /** Present when the caller has a rate limit. */
  meter?: RateMeter;
  /** Milliseconds that the guard took, when the tenant sends `Server-Timing`. */
  authMs?: number;
}
