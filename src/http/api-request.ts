import type { Request } from 'express';
import type { Caller } from '../auth/caller';

/** A request that the guard has admitted as `caller` or `service`. */
export interface ApiRequest extends Request {
  caller: Caller;
  /** Milliseconds that the guard took, when the tenant sends `Server-Timing`. */
  authMs?: number;
}
