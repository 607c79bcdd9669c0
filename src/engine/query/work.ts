import type { CompiledQuery } from '@rowgate/compiler';
import { BatchedTransaction } from '@platform/database';
import type { Reply } from '@platform/reply';
import type { Outcome } from './outcome';
import { PreparedQuery } from './prepared-query';
import type { TransactionNeeds } from './transaction/frame';

/** The database's part of a request, which the engine runs in a transaction that is the caller's. */
export interface Work {
  readonly needs: TransactionNeeds;
  /** What the caller asked for, by which rate limits count and features know what a write touches. */
  readonly queries: readonly CompiledQuery[];
  /** It runs again in a new transaction after a serialization failure. */
  readonly repeatable?: boolean;
  run(transaction: BatchedTransaction): Promise<Reply>;
  /** Which of its several queries an error comes from. */
  readonly blame?: (error: unknown) => PreparedQuery | undefined;
}

export interface QueryWork extends Work {
  readonly prepared: PreparedQuery;
  readonly answer: (outcome: Outcome) => Reply;
}

/** Work that brings a connection of its own, as SQL that a caller wrote must. It counts as a write to any table. */
export interface WorkApart {
  readonly runApart: () => Promise<Reply>;
}

/** The work of a request that is one query. A write made this way honours `If-Match`. */
export function queryWork(prepared: PreparedQuery, answer: (outcome: Outcome) => Reply): QueryWork {
  return {
    needs: prepared.needs,
    queries: [prepared.compiled],
    prepared,
    answer,
    run: (transaction) => prepared.runAndFinish(transaction).then(answer),
  };
}

export const isQueryWork = (work: Work): work is QueryWork => 'prepared' in work;
