import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { Log } from '@platform/observability';
import { Clusters } from '@tenancy/clusters';
import type { HostDatabase } from '@tenancy/control';
import { IDEMPOTENCY_SCHEMA } from './record-schema';

const BATCH = 1000;
const LONGEST_PAUSE_MS = 60_000;
const BACKLOG_PAUSE_MS = 50;
/** The timeout keeps a frozen cluster from stopping the sweeps of the others. */
const SWEEP = { text: `select ${IDEMPOTENCY_SCHEMA}.sweep(${BATCH}) as deleted`, query_timeout: 30_000 };

/** Deletes expired records, a batch at a time. One statement covers every project of a database. */
@Injectable()
export class RecordSweeper implements OnModuleInit, OnModuleDestroy {
  private timer?: NodeJS.Timeout;
  private stopped = false;

  constructor(
    private readonly config: AppConfig,
    private readonly clusters: Clusters,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    this.schedule(false);
  }

  onModuleDestroy(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }

  private schedule(backlog: boolean): void {
    if (this.stopped) return;
    const pause = backlog ? BACKLOG_PAUSE_MS : Math.min(this.config.idempotencyTtlMs, LONGEST_PAUSE_MS);
    this.timer = setTimeout(() => void this.sweep(), pause).unref();
  }

  private async sweep(): Promise<void> {
    const counts = await Promise.all(this.clusters.inUse.map((host) => this.sweepIn(host)));
    this.schedule(counts.includes(BATCH));
  }

  private async sweepIn({ pools }: HostDatabase): Promise<number> {
    try {
      return (await pools.shared.query<{ deleted: number }>(SWEEP)).rows[0]?.deleted ?? 0;
    } catch (err) {
      this.log.warn({ err }, 'Expired idempotency records could not be deleted');
      return 0;
    }
  }
}
