import { ApiError } from '@rowgate/errors';
import type { Pool } from 'pg';
import type { BatchedTransaction } from '../../../platform/database/batched-transaction';
import { blameOutage } from '../../../platform/database/watched-pool';
import type { ApiRequest } from '../../http/api-request';
import { runInTurn } from '../../limits/queue/run-in-turn';
import { routeWork } from '../../../tenancy/replicas/replica-router';
import { toApiError } from '../errors/database-errors';
import { frameFor } from './frame';
import { noteFailure } from './second-attempt';
import type { Work } from '../work';

const SERIALIZATION_FAILURE = '40001';
const ATTEMPTS = 5;

type Runnable<Result> = Pick<Work, 'needs' | 'repeatable'> & { run(transaction: BatchedTransaction): Promise<Result> };

/** Runs work in a transaction that is the caller's. */
export function runWork<Result>(request: ApiRequest, work: Runnable<Result>): Promise<Result> {
  return routeWork(request, work.needs, (pool) => runOn(pool, request, work));
}

async function runOn<Result>(pool: Pool, request: ApiRequest, work: Runnable<Result>): Promise<Result> {
  const { caller } = request;
  const frame = frameFor(request, work.needs);
  for (let attempt = 1; ; attempt++) {
    try {
      return await runInTurn(request, pool, frame, work);
    } catch (thrown) {
      noteFailure(request, thrown);
      const error = toApiError(blameOutage(pool, thrown), caller);
      const lostRace = error instanceof ApiError && error.code === SERIALIZATION_FAILURE;
      if (!lostRace || !work.repeatable || attempt === ATTEMPTS) throw error;
    }
  }
}
