import { errors } from '@rowgate/errors';
import type { AppConfig } from '@platform/config';
import {
  type Change,
  type ChangeFeed,
  type Connections,
  controlConnections,
  directConnections,
  PostgresChangeFeed,
  PROJECT_CHANNELS,
} from '@platform/database';
import type { Log } from '@platform/observability';
import type { TenantPools } from '@engine/caller';
import { FeatureTables, HostDatabase } from '@tenancy/control';

export interface RemoteAddress {
  readonly databaseUrl: string;
  readonly directUrl: string | null;
}

/** A database other than the control database. It holds connections only while its projects are in use. */
export class RemoteDatabase extends HostDatabase {
  readonly pools: TenantPools;
  /** The projects here that this instance has served, and so may hold something of in a cache. */
  readonly residents = new Set<string>();
  readonly direct: Connections;
  private awake?: { readonly listener: PostgresChangeFeed; readonly idleTimer: NodeJS.Timeout };
  private waking?: Promise<void>;
  private closed = false;

  constructor(
    { databaseUrl, directUrl }: RemoteAddress,
    private readonly config: AppConfig,
    feed: ChangeFeed,
    log: Log,
    tables: FeatureTables,
  ) {
    const idleTimeoutMillis = config.clusterIdleMs;
    super(controlConnections(databaseUrl, config, log, { idleTimeoutMillis }), config.poolSize, feed, log, tables);
    this.direct = directConnections(directUrl, this.connections, log);
    this.pools = { shared: this.shared, introspection: this.connections.control, open: () => this.open() };
  }

  get inUse(): boolean {
    return this.awake !== undefined;
  }

  open(): Promise<void> | undefined {
    this.awake?.idleTimer.refresh();
    if (!this.awake) this.waking ??= this.wake().finally(() => (this.waking = undefined));
    return this.waking;
  }

  async close(): Promise<void> {
    this.closed = true;
    this.sleep();
    await this.connections.onApplicationShutdown();
  }

  private async wake(): Promise<void> {
    try {
      if (!this.installed) await this.install();
    } catch (cause) {
      throw Object.assign(this.unavailable(cause), { cause });
    }
    if (this.closed) throw errors.databaseUnavailable();
    const listener = new PostgresChangeFeed(this.direct, { channels: PROJECT_CHANNELS }, this.log);
    listener.changes.subscribe((change) => {
      this.relay(change);
    });
    const idleTimer = setTimeout(() => {
      this.sleep();
    }, this.config.clusterIdleMs).unref();
    this.awake = { listener, idleTimer };
    await listener.onModuleInit();
  }

  /** Changes go unheard from now on, so each schema is checked again before its next use, which wakes the listener. */
  private sleep(): void {
    clearTimeout(this.awake?.idleTimer);
    this.awake?.listener.onApplicationShutdown();
    this.awake = undefined;
    this.relay({ kind: 'reset' });
  }

  /** What happens in this database concerns its own projects alone. */
  private relay(change: Change): void {
    if (change.kind !== 'schema' && change.kind !== 'reset') return;
    if (change.kind === 'reset' || change.projectId === undefined) {
      for (const projectId of this.residents) this.feed.emit({ kind: 'schema', projectId });
    } else if (this.residents.has(change.projectId)) {
      this.feed.emit(change);
    }
  }
}
