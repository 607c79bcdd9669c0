import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { AppConfig } from '@platform/config';
import { ChangeFeed } from '@platform/database';
import { PoolMetrics } from '@platform/observability';
import { WorkQueues } from '@engine/limits';
import type { ProjectLogin } from '@tenancy/projects';
import { LoginConnection } from './login-connection';

interface Pooled {
  readonly login: ProjectLogin;
  readonly connection: LoginConnection;
  /** Its project changed while it was in use. */
  retired?: boolean;
  idleTimer?: NodeJS.Timeout;
}

/** A small pool for each project's login. Busy, idle and closing connections together stay within one budget. */
@Injectable()
export class ProjectPools implements OnApplicationShutdown {
  /** The longest idle first. */
  private readonly idle = new Set<Pooled>();
  private readonly busy = new Set<Pooled>();
  private readonly closing = new Set<Promise<void>>();
  /** Requests that hold a connection or are opening one. */
  private users = 0;
  private stopped = false;

  constructor(
    private readonly config: AppConfig,
    private readonly queues: WorkQueues,
    feed: ChangeFeed,
    metrics: PoolMetrics,
  ) {
    // Its callers wait in the queue, not here.
    metrics.watch('sql', () => [
      { totalCount: this.busy.size + this.idle.size, idleCount: this.idle.size, waitingCount: 0 },
    ]);
    feed.changes.subscribe((change) => {
      if (change.kind === 'reset') this.retire(() => true);
      if (change.kind === 'project') this.retire((login) => login.projectId === change.projectId);
    });
  }

  /** `work` must leave the connection reset, or destroy it. */
  use<Result>(login: ProjectLogin, work: (connection: LoginConnection) => Promise<Result>): Promise<Result> {
    return this.queues.sql.hold(login.key, async () => {
      if (this.stopped) throw errors.databaseUnavailable();
      let pooled: Pooled | undefined;
      this.users++;
      try {
        pooled = this.takeIdle(login) ?? (await this.open(login));
        this.busy.add(pooled);
        return await work(pooled.connection);
      } finally {
        this.users--;
        if (pooled) this.release(pooled);
      }
    });
  }

  async onApplicationShutdown(): Promise<void> {
    this.stopped = true;
    this.retire(() => true);
    await Promise.all([...this.busy].map(({ connection }) => connection.client.abandon()));
    await Promise.all(this.closing);
  }

  private takeIdle(login: ProjectLogin): Pooled | undefined {
    for (const pooled of this.idle) if (!pooled.connection.reusable) this.close(pooled);
    const pooled = [...this.idle].findLast((candidate) => candidate.login.key === login.key);
    if (pooled) this.idle.delete(pooled);
    clearTimeout(pooled?.idleTimer);
    return pooled;
  }

  private async open(login: ProjectLogin): Promise<Pooled> {
    const [oldest] = this.idle;
    if (oldest && this.users + this.idle.size > this.config.sqlConnections) this.close(oldest);
    await Promise.all(this.closing);
    return { login, connection: new LoginConnection(await login.connect()) };
  }

  private release(pooled: Pooled): void {
    this.busy.delete(pooled);
    if (pooled.retired || this.stopped || !pooled.connection.reusable) {
      this.close(pooled);
      return;
    }
    this.idle.add(pooled);
    pooled.idleTimer = setTimeout(() => {
      this.close(pooled);
    }, this.config.sqlIdleMs);
  }

  private retire(matches: (login: ProjectLogin) => boolean): void {
    for (const pooled of this.idle) if (matches(pooled.login)) this.close(pooled);
    for (const pooled of this.busy) if (matches(pooled.login)) pooled.retired = true;
  }

  private close(pooled: Pooled): void {
    this.idle.delete(pooled);
    clearTimeout(pooled.idleTimer);
    const closed = pooled.connection.close().then(() => {
      this.closing.delete(closed);
    });
    this.closing.add(closed);
  }
}
