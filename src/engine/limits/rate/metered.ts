import type { CallHandler } from '@nestjs/common';
import { catchError, mergeMap } from 'rxjs';
import type { Reply } from '../../../platform/http/reply';
import type { Work } from '../../query/work';
import type { RateMeter } from './rate-meter';

/** Counts what a handler's work would do, before it runs or is answered from a cache. A faulty request counts too. */
export function metered(meter: RateMeter | undefined, next: CallHandler<Work | Reply>): CallHandler<Work | Reply> {
  if (!meter) return next;
  return {
    handle: () =>
      next.handle().pipe(
        catchError(async (error: unknown) => {
          await meter.charge([]);
          throw error;
        }),
        mergeMap(async (result) => {
          await meter.charge('run' in result ? result.queries : []);
          return result;
        }),
      ),
  };
}
