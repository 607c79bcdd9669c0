import { errors } from '@rowgate/errors';
import type { Pool, PoolClient } from 'pg';
import { batchFailure, type BoundStatement, runBatch, type TextRow } from './batch';
import { isConnectionLoss } from './connection-loss';
import { type Loans, loansOf } from './loans';
import { isPostgresVerdict, reportFailure, type TransactionFailure } from './transaction-failure';
import { setDeadline, wasGivenUp } from './watched-pool';

export interface TransactionFrame {
  /** `BEGIN`, and whatever must hold before the first statement. */
  readonly opening: readonly BoundStatement[];
  /** `COMMIT` or `ROLLBACK`, and any clean-up. */
  readonly closing: readonly BoundStatement[];
  /**
   * Stands in for the opening and the closing when the whole transaction is one batch, whose Sync then begins and
   * commits it. Absent when `BEGIN` or the closing has more to say than that.
   */
  readonly alone?: readonly BoundStatement[];
  /** Whether statements are prepared under their names. */
  readonly named: boolean;
  /** Whether the first closing statement may make a write last. */
  readonly commitsWrites: boolean;
  /** How long PostgreSQL lets a statement run. A connection that stays silent for longer is dropped. */
  readonly statementTimeoutMs: number;
  /** Collects the text of the statements between the opening and the closing. */
  readonly trace?: string[] | null;
}

/** A stream sends a statement for every batch. */
const MAX_TRACED = 200;
const ROLLBACK: BoundStatement = { text: 'rollback' };
/** PostgreSQL's own timeout gets the first chance, because it spares the connection. */
const GRACE_MS = 3000;

/** A transaction whose opening rides with its first statements and whose closing rides with its last. */
export class BatchedTransaction {
  private state: 'new' | 'open' | 'alone' | 'closed' = 'new';
  private keptOpen = false;
  private failure: TransactionFailure | undefined;

  private constructor(
    readonly client: PoolClient,
    private readonly frame: TransactionFrame,
  ) {}

  /** Runs `work` on a connection of the pool. If it fails or does not finish the transaction, all is rolled back. */
  static async run<Result>(
    pool: Pool,
    frame: TransactionFrame,
    work: (transaction: BatchedTransaction) => Promise<Result>,
  ): Promise<Result> {
    const loans = loansOf(pool);
    const borrowed = loans.borrow();
    const client = borrowed instanceof Promise ? await borrowed.catch(refuseConnection) : borrowed;
    const transaction = new BatchedTransaction(client, frame);
    let result: Result;
    try {
      result = await work(transaction);
    } catch (thrown) {
      const alive = await transaction.release(loans);
      const { failure } = transaction;
      throw failure ? reportFailure(thrown, { ...failure, foundDead: failure.foundDead && !alive }, !alive) : thrown;
    }
    if (transaction.state === 'closed') loans.giveBack(client);
    else await transaction.release(loans);
    return result;
  }

  /** Runs statements and leaves the transaction open, for a check that may have to undo them. */
  send(statements: readonly BoundStatement[]): Promise<TextRow[][]> {
    return this.exchange(statements, false);
  }

  /** Runs statements and ends the transaction, in one round trip. */
  finish(statements: readonly BoundStatement[] = []): Promise<TextRow[][]> {
    return this.exchange(statements, !this.keptOpen);
  }

  /** Runs work that would finish the transaction, and leaves it open for more. */
  async keepOpen<Result>(work: () => Promise<Result>): Promise<Result> {
    this.keptOpen = true;
    try {
      return await work();
    } finally {
      this.keptOpen = false;
    }
  }

  private async exchange(statements: readonly BoundStatement[], closes: boolean): Promise<TextRow[][]> {
    if (this.state === 'closed' || this.state === 'alone') throw new Error('The transaction has ended');
    const { opening, closing, named, trace } = this.frame;
    trace?.push(...statements.slice(0, MAX_TRACED - trace.length).map(({ text }) => text));
    const first = this.state === 'new';
    const alone = first && closes ? this.frame.alone : undefined;
    const before = alone ?? (first ? opening : []);
    this.state = alone ? 'alone' : 'open';
    // The timeout is each statement's own, and PostgreSQL may hold its answers back until the last.
    setDeadline(this.client, this.frame.statementTimeoutMs * Math.max(statements.length, 1) + GRACE_MS);
    let results: TextRow[][];
    try {
      results = await runBatch(this.client, before.concat(statements, closes && !alone ? closing : []), named);
    } catch (cause) {
      this.noteFailure(cause, first, closes ? before.length + statements.length : undefined);
      throw cause;
    }
    if (closes) this.state = 'closed';
    return results.slice(before.length, before.length + statements.length);
  }

  /** `closingAt` is where the closing lay in the batch, if it was sent. */
  private noteFailure(cause: unknown, first: boolean, closingAt: number | undefined): void {
    const { results = [], warm = false } = batchFailure(cause) ?? {};
    // A COMMIT that fails has rolled back, unless it failed because the session was ending.
    const neverClosed =
      closingAt === undefined ||
      (isPostgresVerdict(cause) && results.length < closingAt + (isConnectionLoss(cause) ? 0 : 1));
    this.failure = {
      cause,
      warm,
      mayHaveCommitted: this.frame.commitsWrites && !neverClosed,
      foundDead: first && results.length === 0 && !wasGivenUp(this.client),
    };
  }

  /** False if the connection could not roll back. It is then in an unknown state, and never serves another caller. */
  private async release(loans: Loans): Promise<boolean> {
    const alive = (this.state !== 'open' && this.state !== 'alone') || (await this.rollBack());
    if (alive) loans.giveBack(this.client);
    else this.client.release(true);
    return alive;
  }

  private rollBack(): Promise<boolean> {
    setDeadline(this.client, GRACE_MS);
    // A batch that was alone has rolled itself back, and an empty one tells whether the connection lives.
    return runBatch(this.client, this.state === 'open' ? [ROLLBACK] : [], false).then(
      () => true,
      () => false,
    );
  }
}

function refuseConnection(cause: unknown): never {
  // pg's pool tells a wait that timed out from other failures by its message alone.
  const busy = cause instanceof Error && cause.message === 'timeout exceeded when trying to connect';
  throw Object.assign(busy ? errors.poolTimeout() : errors.databaseUnavailable(), { cause });
}
