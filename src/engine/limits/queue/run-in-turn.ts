import { errors } from '@rowgate/errors';
import type { Pool } from 'pg';
import { BatchedTransaction, type TransactionFrame } from '../../../platform/database/batched-transaction';
import type { ApiRequest } from '../../http/api-request';
import type { TransactionNeeds } from '../../query/work';
import { whileConnected } from '../until-aborted';

interface Job<Result> {
  readonly needs: TransactionNeeds;
  run(transaction: BatchedTransaction): Promise<Result>;
}

/** Runs a transaction when it is the project's turn. A read lasts only as long as its client stays; a write goes on. */
export function runInTurn<Result>(
  { caller: { tenant }, limits, res: response }: ApiRequest,
  pool: Pool,
  frame: TransactionFrame,
  job: Job<Result>,
): Promise<Result> {
  const { requests, streams } = limits.queues.of(pool, tenant);
  const reader = job.needs.readOnly ? response : undefined;
  const work = (transaction: BatchedTransaction): Promise<Result> =>
    reader ? whileConnected(reader, transaction.client, () => job.run(transaction)) : job.run(transaction);
  const queue = (): Promise<Result> =>
    reader?.destroyed
      ? Promise.reject(errors.clientGone())
      : requests.hold(tenant.id, () => BatchedTransaction.run(pool, frame, work), reader);
  return job.needs.streams ? streams.hold(tenant.id, queue, reader) : queue();
}
