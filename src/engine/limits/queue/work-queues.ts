import { Injectable } from '@nestjs/common';
import type { Pool } from 'pg';
import { AppConfig } from '@platform/config';
import { Metrics } from '@platform/observability';
import type { Tenant } from '@engine/caller';
import { FairQueue } from './fair-queue';
import { QueueStats, reportQueues } from './queue-stats';

const RESERVED_SHARE = 0.2;
const PROJECT_DEPTH = 256;
const SINGLE_DATABASE_DEPTH = 10_000;

export interface PoolQueues {
  readonly requests: FairQueue;
  /** A stream keeps its connection for as long as its client likes, so streams first queue for half of the pool. */
  readonly streams: FairQueue;
}

/** The queues in front of every pool that serves requests. */
@Injectable()
export class WorkQueues {
  private readonly stats = { requests: new QueueStats(), streams: new QueueStats(), sql: new QueueStats() } as const;
  readonly sql: FairQueue;
  private readonly byPool = new WeakMap<Pool, PoolQueues>();

  constructor(
    private readonly config: AppConfig,
    metrics: Metrics,
  ) {
    reportQueues(metrics, this.stats);
    const { sqlConnections: total, sqlPoolSize: perOwner, poolTimeoutMs: waitMs } = config;
    const depth = config.projectQueue ?? PROJECT_DEPTH;
    this.sql = new FairQueue({ total, reserved: 0, perOwner, depth, waitMs, shared: true }, this.stats.sql);
  }

  of(pool: Pool, { isolated }: Tenant): PoolQueues {
    let queues = this.byPool.get(pool);
    if (!queues) {
      const { max } = pool.options;
      queues = {
        requests: this.create(pool, max, isolated, this.stats.requests),
        streams: this.create(pool, Math.ceil(max / 2), isolated, this.stats.streams),
      };
      this.byPool.set(pool, queues);
    }
    return queues;
  }

  private create(pool: Pool, total: number, shared: boolean, stats: QueueStats): FairQueue {
    const { projectConcurrency, projectQueue } = this.config;
    const reserved = shared && projectConcurrency === undefined ? Math.ceil(total * RESERVED_SHARE) : 0;
    const depth = projectQueue ?? (shared ? PROJECT_DEPTH : SINGLE_DATABASE_DEPTH);
    const waitMs = pool.options.connectionTimeoutMillis ?? 0;
    return new FairQueue({ total, reserved, perOwner: projectConcurrency ?? total, depth, waitMs, shared }, stats);
  }
}
