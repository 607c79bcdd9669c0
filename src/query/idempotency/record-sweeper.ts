import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { AppConfig } from '../../config/app-config';
import { Log } from '../../observability/log';
import { ControlDatabase } from '../../tenancy/control/control-database';
import { IDEMPOTENCY_SCHEMA } from '../../tenancy/names';

const BATCH = 1000;
const LONGEST_PAUSE_MS = 60_000;
const BACKLOG_PAUSE_MS = 50;

/** Deletes expired records, a batch at a time. One statement covers every project of a database. */
@Injectable()
export class RecordSweeper implements OnModuleInit, OnModuleDestroy {
  private timer?: NodeJS.Timeout;
  private stopped = false;

  constructor(
    private readonly config: AppConfig,
    private readonly database: ControlDatabase,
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
    let deleted = 0;
    try {
      const text = `select ${IDEMPOTENCY_SCHEMA}.sweep(${BATCH}) as deleted`;
      deleted = (await this.database.pools.shared.query<{ deleted: number }>(text)).rows[0]?.deleted ?? 0;
    } catch (err) {
      this.log.warn({ err }, 'Expired idempotency records could not be deleted');
    }
    this.schedule(deleted === BATCH);
  }
}
