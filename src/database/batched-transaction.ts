import { errors } from '@rowgate/errors';
import type { Pool, PoolClient } from 'pg';
import { type BoundStatement, runBatch, type TextRow } from './batch';

export interface TransactionFrame {
  /** `BEGIN`, and whatever must hold before the first statement. */
  readonly opening: readonly BoundStatement[];
  /** `COMMIT` or `ROLLBACK`, and any clean-up. */
  readonly closing: readonly BoundStatement[];
  /** Whether statements are prepared under their names. */
  readonly named: boolean;
}

const ROLLBACK: BoundStatement = { text: 'rollback' };

/** A transaction whose opening rides with its first statements and whose closing rides with its last. */
export class BatchedTransaction {
  private state: 'new' | 'open' | 'closed' = 'new';
  private keptOpen = false;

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
    const transaction = new BatchedTransaction(await pool.connect().catch(refuseConnection), frame);
    try {
      return await work(transaction);
    } finally {
      if (transaction.state === 'open') await transaction.abandon();
      else transaction.client.release();
    }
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
    if (this.state === 'closed') throw new Error('The transaction has ended');
    const { opening, closing, named } = this.frame;
    const before = this.state === 'new' ? opening : [];
    this.state = 'open';
    const results = await runBatch(this.client, [...before, ...statements, ...(closes ? closing : [])], named);
    if (closes) this.state = 'closed';
    return results.slice(before.length, before.length + statements.length);
  }

  /** A connection that cannot roll back is in an unknown state, and must never serve another caller. */
  private async abandon(): Promise<void> {
    try {
      await runBatch(this.client, [ROLLBACK], false);
      this.client.release();
    } catch {
      this.client.release(true);
    }
  }
}

function refuseConnection(cause: unknown): never {
  // pg's pool tells a wait that timed out from other failures by its message alone.
  const busy = cause instanceof Error && cause.message === 'timeout exceeded when trying to connect';
  throw Object.assign(busy ? errors.poolTimeout() : errors.databaseUnavailable(), { cause });
}
