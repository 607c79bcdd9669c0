import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import { AppConfig } from '@platform/config';
import { ChangeFeed, ConnectionLostError, Connections, directConnections, isConnectionLoss } from '@platform/database';
import { Readiness } from '@platform/monitoring';
import { Log } from '@platform/observability';
import type { TenantPools } from '@engine/caller';
import { UnfitDatabaseError } from './control-schema';
import { FeatureTables } from './feature-tables';
import { HostDatabase } from './host-database';

const LOOKUP_TIMEOUT_MS = 10_000;
const RETRY_MS = 500;

/** The database that holds the control schema. Until it has been reached and prepared, every use is a 503. */
@Injectable()
export class ControlDatabase extends HostDatabase implements OnModuleInit, OnModuleDestroy {
  readonly pools: TenantPools = { shared: this.shared, introspection: this.connections.control };
  readonly direct: Connections;
  private retry?: NodeJS.Timeout;
  private lastFailure = '';
  private stopped = false;

  constructor(
    config: AppConfig,
    connections: Connections,
    feed: ChangeFeed,
    log: Log,
    tables: FeatureTables,
    readiness: Readiness,
  ) {
    super(connections, config.poolSize, feed, log, tables);
    this.direct = directConnections(config.databaseDirectUrl, connections, log);
    readiness.add('controlSchema', () => this.installed !== undefined);
  }

  open(): undefined {
    if (!this.installed) throw errors.databaseUnavailable();
  }

  async onModuleInit(): Promise<void> {
    try {
      await this.install();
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
    this.open();
    try {
      const query = { text: sql, values, query_timeout: LOOKUP_TIMEOUT_MS };
      return (await this.connections.control.query<Row>(query)).rows;
    } catch (err) {
      throw this.unavailable(err);
    }
  }

  private prepareLater(err: unknown): void {
    if (this.stopped) return;
    const failure = String(err instanceof ConnectionLostError ? err.cause : err);
    if (failure !== this.lastFailure) this.log.error({ err }, 'The database is not ready; answering 503 and retrying');
    this.lastFailure = failure;
    this.retry = setTimeout(() => {
      this.install().then(
        () => {
          this.log.info('The database is ready');
        },
        (error: unknown) => {
          this.prepareLater(error);
        },
      );
    }, RETRY_MS);
  }
}
