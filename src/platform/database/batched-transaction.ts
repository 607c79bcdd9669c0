import { ApiError, errors } from '@rowgate/errors';
import { DatabaseError, type Pool, type PoolClient } from 'pg';
import { batchFailure, type BatchOptions, type BoundStatement, runBatch } from './batch';
import { isConnectionLoss } from './connection-loss';
import { answersInterruption, checkReplicated, QUERY_CANCELED, wasInterrupted } from './interruption';
import type { TextRow } from './large-messages';
import { type Loans, loansOf } from './loans';
import { RowAllowance, type RowLimits } from './row-allowance';
import { isPostgresVerdict, reportFailure, type TransactionFailure } from './transaction-failure';
import { setTimeLimit, wasGivenUp } from './watched-pool';

export interface TransactionFrame {
  /** `BEGIN`, and whatever must hold before the first statement. */
  readonly opening: readonly BoundStatement[];
  /** What goes just before the closing, and is still timed by PostgreSQL. */
  readonly settling?: readonly BoundStatement[];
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
  /** How long PostgreSQL lets a statement run. One that runs for longer all the same is interrupted. */
  readonly statementTimeoutMs: number;
  /** For the closing, which PostgreSQL does not time. It is the statements' timeout unless given. */
  readonly commitTimeoutMs?: number;
  readonly rows?: RowLimits;
  /** Collects the text of the statements between the opening and the closing. */
  readonly trace?: string[] | null;
}

/** What is left to a round trip that continues the work of earlier ones. */
export interface Remainder {
  /** Of the limit on the answer. */
  readonly spentBytes: number;
  readonly withinMs: number;
}

const WHOLE: Remainder = { spentBytes: 0, withinMs: Infinity };
/** A stream sends a statement for every batch. */
const MAX_TRACED = 200;
const ROLLBACK: BoundStatement = { text: 'rollback' };
const ROLLBACK_MS = 1000;

/** A transaction whose opening rides with its first statements and whose closing rides with its last. */
export class BatchedTransaction {
  private state: 'new' | 'open' | 'alone' | 'closed' = 'new';
  private keptOpen = false;
  private failure: TransactionFailure | undefined;
  /** Rowgate itself ended the statement, for a reason that the error names, and nothing was written. */
  private stopped = false;
  private readonly allowance: RowAllowance | undefined;

  private constructor(
    readonly client: PoolClient,
    private readonly frame: TransactionFrame,
  ) {
    this.allowance = frame.rows && new RowAllowance(frame.rows);
  }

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
      const lost = !(await transaction.release(loans)) && !transaction.stopped;
      const { failure } = transaction;
      throw failure ? reportFailure(thrown, { ...failure, foundDead: failure.foundDead && lost }, lost) : thrown;
    }
    if (transaction.state === 'closed' && !wasInterrupted(client)) loans.giveBack(client);
    else await transaction.release(loans);
    return result;
  }

  /** Runs statements and leaves the transaction open, for a check that may have to undo them. */
  send(statements: readonly BoundStatement[], remainder = WHOLE): Promise<TextRow[][]> {
    return this.exchange(statements, false, remainder);
  }

  /** Runs statements and ends the transaction, in one round trip. */
  finish(statements: readonly BoundStatement[] = [], remainder = WHOLE): Promise<TextRow[][]> {
    return this.exchange(statements, !this.keptOpen, remainder);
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

  private async exchange(
    statements: readonly BoundStatement[],
    closes: boolean,
    remainder: Remainder,
  ): Promise<TextRow[][]> {
    if (this.state === 'closed' || this.state === 'alone') throw new Error('The transaction has ended');
    const { opening, settling = [], closing, named, trace, commitsWrites, statementTimeoutMs } = this.frame;
    trace?.push(...statements.slice(0, MAX_TRACED - trace.length).map(({ text }) => text));
    const first = this.state === 'new';
    const alone = first && closes ? this.frame.alone : undefined;
    const before = alone ?? (first ? opening : []);
    this.state = alone ? 'alone' : 'open';
    const batch = closes && !alone ? before.concat(statements, settling, closing) : before.concat(statements);
    const closingAt = closes ? batch.length - (alone ? 0 : closing.length) : undefined;
    const commits = closes && commitsWrites;
    // The timeout is each statement's own, and PostgreSQL may hold its answers back until the last.
    const limitMs = Math.min(statementTimeoutMs * Math.max(statements.length, 1), remainder.withinMs);
    setTimeLimit(this.client, limitMs);
    const { allowance } = this;
    allowance?.startTrip(remainder.spentBytes, commits);
    const milestone = commits ? this.timeCommit(closingAt ?? 0, limitMs) : undefined;
    let results: TextRow[][];
    try {
      results = await runBatch(this.client, batch, named, { allowance, milestone });
    } catch (cause) {
      this.noteFailure(cause, first, closingAt);
      // A backend that waits to send its rows is using up its timeout, through no fault of the statement.
      const starved = allowance?.waited && cause instanceof DatabaseError && cause.code === QUERY_CANCELED;
      throw (starved ? this.frame.rows?.holding?.refusal() : undefined) ?? cause;
    }
    if (closes) this.state = 'closed';
    if (commits) checkReplicated(this.client);
    return results.slice(before.length, before.length + statements.length);
  }

  /** A lone statement shares its time with its commit. After several, the commit's own starts when they are done. */
  private timeCommit(closingAt: number, limitMs: number): BatchOptions['milestone'] {
    const { statementTimeoutMs, commitTimeoutMs = statementTimeoutMs } = this.frame;
    if (commitTimeoutMs === limitMs || commitTimeoutMs === Infinity) return undefined;
    const reached = (): void => setTimeLimit(this.client, commitTimeoutMs);
    if (closingAt === 0) reached();
    return { after: closingAt, reached };
  }

  /** `closingAt` is where the closing lay in the batch, if it was sent. */
  private noteFailure(cause: unknown, first: boolean, closingAt: number | undefined): void {
    const { results = [], warm = false } = batchFailure(cause) ?? {};
    // A COMMIT that fails has rolled back, unless the session was ending. One that Rowgate ended inside a trigger has too.
    const stoppedInTrigger = answersInterruption(this.client, cause) && cause.where !== undefined;
    const inDoubt = isConnectionLoss(cause) && !stoppedInTrigger;
    const neverClosed =
      closingAt === undefined || (isPostgresVerdict(cause) && results.length < closingAt + (inDoubt ? 0 : 1));
    const mayHaveCommitted = this.frame.commitsWrites && !neverClosed;
    const timedOut = !mayHaveCommitted && answersInterruption(this.client, cause);
    if (timedOut)
      Object.assign(cause, { code: QUERY_CANCELED, message: 'canceling statement due to statement timeout' });
    this.stopped = timedOut || (!mayHaveCommitted && cause instanceof ApiError);
    const foundDead = first && results.length === 0 && !wasGivenUp(this.client);
    this.failure = { cause, warm, mayHaveCommitted, foundDead };
  }

  /** False if the connection could not roll back. It is then in an unknown state, and never serves another caller. */
  private async release(loans: Loans): Promise<boolean> {
    const alive = (this.state !== 'open' && this.state !== 'alone') || (await this.rollBack());
    if (alive && !wasInterrupted(this.client)) loans.giveBack(this.client);
    else this.client.release(true);
    return alive;
  }

  private rollBack(): Promise<boolean> {
    setTimeLimit(this.client, ROLLBACK_MS);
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
