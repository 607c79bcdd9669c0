import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import { AppConfig } from '../../config/app-config';
import { CHANGE_CHANNEL, type Change, ChangeFeed } from '../../database/change-feed';
import { ConnectionLostError, isConnectionLoss } from '../../database/connection-loss';
import { Connections } from '../../database/connections';
import { Readiness } from '../../observability/health/readiness';
import { Log } from '../../observability/log';
import type { TenantPools } from '../tenant';
import { bootstrap, type Installation } from './bootstrap';
import type { Session } from './session';
import { Slots } from './slots';
import { inTransaction, type TransactionOptions } from './transaction';
import { UnfitDatabaseError } from './unfit-database.error';

const RETRY_MS = 500;
/** Fewer than the control pool has, so that key lookups and introspection never wait for a migration. */
const SLOW_TRANSACTIONS = 3;

/** Records a change that other instances hear of when, and only if, the transaction commits. */
export type Announce = (change: Change) => Promise<void>;
type Work<Result> = (session: Session, announce: Announce) => Promise<Result>;

/** The database that holds the control schema. Until it has been reached and prepared, every use is a 503. */
@Injectable()
export class ControlDatabase implements OnModuleInit, OnModuleDestroy {
  private prepared?: { readonly installation: Installation; readonly pools: TenantPools };
  private readonly slots = new Slots(SLOW_TRANSACTIONS);
  private retry?: NodeJS.Timeout;
  private lastFailure = '';
  private stopped = false;

  constructor(
    private readonly config: AppConfig,
    private readonly connections: Connections,
    private readonly feed: ChangeFeed,
    private readonly log: Log,
    readiness: Readiness,
  ) {
    readiness.add('controlSchema', () => this.prepared !== undefined);
  }

  get installation(): Installation {
    return this.whenReady().installation;
  }

  get pools(): TenantPools {
    return this.whenReady().pools;
  }

  async onModuleInit(): Promise<void> {
    try {
      await this.prepare();
    } catch (error) {
      const cause = error instanceof ConnectionLostError ? error.cause : error;
      // PostgreSQL's own refusal, such as a wrong password, does not mend itself.
      if (cause instanceof DatabaseError && !isConnectionLoss(cause)) throw new UnfitDatabaseError([cause.message]);
      if (!(error instanceof ConnectionLostError)) throw error;
      this.prepareLater(error);
    }
  }

  onModuleDestroy(): void {
    this.stopped = true;
    clearTimeout(this.retry);
  }

  /** One statement in one round trip, for the request path. */
  async lookUp<Row extends object>(sql: string, values: unknown[]): Promise<Row[]> {
    this.whenReady();
    try {
      return (await this.connections.control.query<Row>(sql, values)).rows;
    } catch (err) {
      throw this.unavailable(err);
    }
  }

  async transaction<Result>(work: Work<Result>, options?: TransactionOptions): Promise<Result> {
    this.whenReady();
    const changes: Change[] = [];
    const announcing = (session: Session): Promise<Result> =>
      work(session, async (change) => {
        changes.push(change);
        await session.query('select pg_notify($1, $2)', [CHANGE_CHANNEL, JSON.stringify(change)]);
      });
    const result = await inTransaction(this.connections.control, announcing, options).catch((error: unknown) => {
      throw error instanceof ConnectionLostError ? this.unavailable(error) : error;
    });
    for (const change of changes) this.feed.emit(change);
    return result;
  }

  /** For work that may run long or wait for locks. It queues without holding a connection. */
  slowTransaction<Result>(work: Work<Result>, options?: TransactionOptions): Promise<Result> {
    return this.slots.run(() => this.transaction(work, options));
  }

  private async prepare(): Promise<void> {
    const { installation, warnings } = await inTransaction(this.connections.control, bootstrap);
    if (this.stopped) return;
    for (const warning of warnings) this.log.warn(warning);
    const shared = this.connections.createPool({
      user: installation.authenticator,
      password: installation.authenticatorPassword,
      max: this.config.poolSize,
    });
    this.prepared = { installation, pools: { shared, introspection: this.connections.control } };
  }

  private prepareLater(err: unknown): void {
    if (this.stopped) return;
    const failure = String(err instanceof ConnectionLostError ? err.cause : err);
    if (failure !== this.lastFailure) this.log.error({ err }, 'The database is not ready; answering 503 and retrying');
    this.lastFailure = failure;
    this.retry = setTimeout(() => {
      this.prepare().then(
        () => {
          this.log.info('The database is ready');
        },
        (error: unknown) => {
          this.prepareLater(error);
        },
      );
    }, RETRY_MS);
  }

  private whenReady(): NonNullable<ControlDatabase['prepared']> {
    if (!this.prepared) throw errors.databaseUnavailable();
    return this.prepared;
  }

  private unavailable(err: unknown): Error {
    this.log.warn({ err }, 'The control database did not answer');
    return err instanceof ConnectionLostError && err.mayHaveCommitted
      ? errors.outcomeUnknown()
      : errors.databaseUnavailable();
  }
}
