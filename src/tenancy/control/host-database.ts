import { errors } from '@rowgate/errors';
import type { Pool } from 'pg';
import { Slots } from '@platform/concurrency';
import {
  type Change,
  CHANGE_CHANNEL,
  type ChangeFeed,
  ConnectionLostError,
  type Connections,
} from '@platform/database';
import type { Log } from '@platform/observability';
import type { TenantPools } from '@engine/caller';
import { bootstrap, type Installation } from './bootstrap';
import { FeatureTables } from './feature-tables';
import { withAcceptedPasswords } from './roles';
import type { Session } from './session';
import { inTransaction, type TransactionOptions } from './transaction';

/** Fewer than the control pool has, so that key lookups and introspection never wait for a migration. */
const SLOW_TRANSACTIONS = 3;

/** Records a change that other instances hear of when, and only if, the transaction commits. */
export type Announce = (change: Change) => Promise<void>;
type Work<Result> = (session: Session, announce: Announce) => Promise<Result>;

/** A database that projects live in. */
export abstract class HostDatabase {
  protected installed?: Installation;
  readonly shared: Pool;
  private readonly slots = new Slots(SLOW_TRANSACTIONS);

  constructor(
    readonly connections: Connections,
    poolSize: number,
    protected readonly feed: ChangeFeed,
    protected readonly log: Log,
    private readonly featureTables: FeatureTables,
  ) {
    // Until `install` has read its login, the pool must not fall back on the URL's user.
    this.shared = connections.createPool({ user: 'rowgate_not_installed', password: 'none', max: poolSize });
  }

  abstract readonly pools: TenantPools;
  /** Leads past any pooler, if the operator has given such a URL. */
  abstract readonly direct: Connections;

  /** Makes the database ready for use, or fails with a 503. */
  abstract open(): Promise<void> | undefined;

  get installation(): Installation {
    if (!this.installed) throw errors.databaseUnavailable();
    return this.installed;
  }

  async transaction<Result>(work: Work<Result>, options?: TransactionOptions): Promise<Result> {
    await this.open();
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

  /** Checks the user's rights, and creates or upgrades what Rowgate keeps in the database. */
  protected async install(): Promise<void> {
    const { installation, warnings } = await withAcceptedPasswords((form) =>
      inTransaction(this.connections.control, async (session) => {
        const prepared = await bootstrap(session, form);
        await this.featureTables.install(session, prepared.installation);
        return prepared;
      }),
    );
    for (const warning of warnings) this.log.warn(warning);
    this.shared.options.user = installation.authenticator;
    this.shared.options.password = installation.authenticatorPassword;
    this.installed = installation;
  }

  protected unavailable(err: unknown): Error {
    this.log.warn({ err }, 'A database did not answer');
    return err instanceof ConnectionLostError && err.mayHaveCommitted
      ? errors.outcomeUnknown()
      : errors.databaseUnavailable();
  }
}
