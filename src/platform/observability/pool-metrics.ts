import { Injectable } from '@nestjs/common';
import type { Pool } from 'pg';
import { Metrics } from './metrics';

export type PoolKind = 'control' | 'shared' | 'replica' | 'sql';

type PoolCounts = Pick<Pool, 'totalCount' | 'idleCount' | 'waitingCount'>;

/** Adds up the pools of each kind, so that no label names a server. */
@Injectable()
export class PoolMetrics {
  private readonly kinds = new Map<PoolKind, () => readonly PoolCounts[]>();

  constructor(metrics: Metrics) {
    metrics.gauge('pool_connections', 'Open database connections.', () =>
      [...this.kinds.keys()].flatMap((pool) => [
        { labels: { pool, state: 'busy' }, value: this.sum(pool, (each) => each.totalCount - each.idleCount) },
        { labels: { pool, state: 'idle' }, value: this.sum(pool, (each) => each.idleCount) },
      ]),
    );
    metrics.gauge('pool_waiting', 'Requests that wait for a connection.', () =>
      [...this.kinds.keys()].map((pool) => ({ labels: { pool }, value: this.sum(pool, (each) => each.waitingCount) })),
    );
  }

  watch(kind: PoolKind, pools: () => readonly PoolCounts[]): void {
    this.kinds.set(kind, pools);
  }

  private sum(kind: PoolKind, read: (pool: PoolCounts) => number): number {
    return (this.kinds.get(kind)?.() ?? []).reduce((total, pool) => total + read(pool), 0);
  }
}
