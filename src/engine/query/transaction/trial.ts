import type { BatchedTransaction, BoundStatement } from '@platform/database';
import type { QueryContext } from '@engine/caller';
import type { WorkQueues } from '@engine/limits';
import { Attempt } from './attempt';
import type { TransactionNeeds } from './frame';

/** Sends statements as the caller, in a transaction that is rolled back, and gives their failure as it was thrown. */
export type Trial = (needs: TransactionNeeds, statements: readonly BoundStatement[]) => Promise<unknown>;

export function trialFor(context: QueryContext, queues: WorkQueues): Trial {
  return async (needs, statements) => {
    let failure: unknown;
    const run = (transaction: BatchedTransaction): Promise<unknown> =>
      transaction.finish(statements).catch((error: unknown) => {
        throw (failure = error);
      });
    const job = { needs: { ...needs, end: 'rollback', streams: false, primary: true }, run } as const;
    await new Attempt(context, queues, true).run(job).catch(() => undefined);
    return failure;
  };
}
