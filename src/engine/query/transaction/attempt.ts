import { ApiError, errors } from '@rowgate/errors';
import { DatabaseError, type Pool } from 'pg';
import {
  BatchedTransaction,
  blameOutage,
  failureBehind,
  isStatementFault,
  lostStatements,
  type TransactionFailure,
  type TransactionFrame,
} from '@platform/database';
import type { QueryContext } from '@engine/caller';
import { untilAborted, WorkQueues } from '@engine/limits';
import { SchemaSource } from '@engine/schema';
import { refusedAnswer } from '../answer-size';
import { toApiError } from '../errors/database-errors';
import { frameFor, type TransactionNeeds } from './frame';

const SERIALIZATION_FAILURE = '40001';
const RACES = 5;
const DATA_EXCEPTION = '22';
const MISSING_NAMES = new Set(['42703', '42P01']);

export interface Job<Result> {
  readonly needs: TransactionNeeds;
  readonly repeatable?: boolean;
  run(transaction: BatchedTransaction): Promise<Result>;
}

/** One try at a request: it finds a pool, waits for its turn there, and runs a transaction that is the caller's. */
export class Attempt {
  /** Set once a part of the answer may have left. From then on nothing runs again. */
  answering = false;
  private readonly startedAt = performance.now();
  /** The facts behind an error, which its wording for the caller leaves out. */
  private failure: TransactionFailure | undefined;

  constructor(
    private readonly context: QueryContext,
    private readonly queues: WorkQueues,
    /** A second attempt uses no prepared statement, since those of its next connection may be just as stale. */
    private readonly isSecond: boolean,
  ) {}

  run<Result>(job: Job<Result>): Promise<Result> {
    const { shared, open, router } = this.context.caller.tenant.pools;
    return open || router ? this.route(job) : this.runOn(shared, job);
  }

  /** A request is planned and run once more, if it wrote nothing and failed for a dead connection or an outdated plan. */
  async earnsAnother(schemas: SchemaSource): Promise<boolean> {
    const { failure, context, startedAt } = this;
    if (this.isSecond || this.answering || context.signal?.aborted) return false;
    if (!failure || failure.mayHaveCommitted) return false;
    const { cause, warm, foundDead } = failure;
    if (foundDead || lostStatements(cause)) return true;
    if (!(cause instanceof DatabaseError)) return false;

    const { id } = context.caller.tenant;
    if (isStatementFault(cause)) {
      // An error with a position comes from reading the text, which no caller can make fail once it has been prepared.
      // Nor can a caller name a column or table that the catalog does not have.
      const stale = cause.position !== undefined && (warm || MISSING_NAMES.has(cause.code ?? ''));
      const symptom = stale ? 'prepared' : 'statement';
      return (await schemas.changedSince(id, startedAt, symptom)) || warm;
    }
    // A value that suits a column's new type may not suit the old one, which a plan or its parameters still have.
    return cause.code?.startsWith(DATA_EXCEPTION) === true && schemas.changedSince(id, startedAt, 'value');
  }

  private async route<Result>(job: Job<Result>): Promise<Result> {
    const { caller, headers } = this.context;
    const { shared, open, router } = caller.tenant.pools;
    await open?.();
    const other = job.needs.readOnly && !job.needs.primary ? await router?.poolForRead(headers) : undefined;
    try {
      if (other) return await this.runOn(other, job);
    } catch (error) {
      if (this.answering || !router?.mayFallBack(error)) throw error;
    }
    return this.runOn(shared, job);
  }

  private async runOn<Result>(pool: Pool, job: Job<Result>): Promise<Result> {
    const frame = frameFor(this.context, job.needs, !this.isSecond);
    for (let race = 1; ; race++) {
      try {
        return await this.inTurn(pool, frame, job);
      } catch (thrown) {
        // A cancellation ends the connection, which must not pass for an outage.
        if (job.needs.readOnly && this.context.signal?.aborted) throw errors.clientGone();
        const failure = failureBehind(thrown);
        if (refusedAnswer(failure?.cause)) throw errors.resultTooLarge(this.context.limits.resultBytes);
        this.failure = failure;
        const error = toApiError(blameOutage(pool, thrown), this.context.caller);
        const lostRace = error instanceof ApiError && error.code === SERIALIZATION_FAILURE;
        if (!lostRace || !job.repeatable || race === RACES) throw error;
      }
    }
  }

  /** A read lasts only as long as its caller stays. A write goes on. */
  private inTurn<Result>(pool: Pool, frame: TransactionFrame, job: Job<Result>): Promise<Result> {
    const { tenant } = this.context.caller;
    const { requests, streams } = this.queues.of(pool, tenant);
    const signal = job.needs.readOnly ? this.context.signal : undefined;
    const work = (transaction: BatchedTransaction): Promise<Result> =>
      signal ? untilAborted(signal, transaction.client, () => job.run(transaction)) : job.run(transaction);
    const queue = (): Promise<Result> =>
      signal?.aborted
        ? Promise.reject(errors.clientGone())
        : requests.hold(tenant.id, () => BatchedTransaction.run(pool, frame, work), signal);
    return job.needs.streams ? streams.hold(tenant.id, queue, signal) : queue();
  }
}
