import { Injectable, ServiceUnavailableException } from '@nestjs/common';
import { type HealthCheckResult, HealthCheckService } from '@nestjs/terminus';
import { errors } from '@rowgate/errors';
import { AppConfig } from '@platform/config';
import { ChangeFeed, Connections } from '@platform/database';
import { Readiness } from './readiness';

const PING_TIMEOUT_MS = 3000;

@Injectable()
export class HealthService {
  private stopping = false;

  constructor(
    private readonly terminus: HealthCheckService,
    private readonly readiness: Readiness,
    connections: Connections,
    feed: ChangeFeed,
    config: AppConfig,
  ) {
    // A pool of its own, so that a busy instance is not taken for a broken one.
    const pool = connections.createPool({
      max: 1,
      connectionTimeoutMillis: PING_TIMEOUT_MS,
      query_timeout: PING_TIMEOUT_MS,
    });
    readiness.add('database', () => pool.query('select'));
    // A single database may be a replica or stand behind a pooler, where nothing can listen.
    if (!config.singleDatabase) readiness.add('notifications', () => feed.connected);
  }

  live(): Promise<HealthCheckResult> {
    return this.check([]);
  }

  async ready(): Promise<HealthCheckResult> {
    if (this.stopping) throw errors.notReady(true, null);
    return this.check(this.readiness.indicators);
  }

  /** Fails readiness from now on, while requests are still served. */
  announceStop(): void {
    this.stopping = true;
  }

  private async check(indicators: Readiness['indicators']): Promise<HealthCheckResult> {
    try {
      return await this.terminus.check(indicators);
    } catch (error) {
      if (!(error instanceof ServiceUnavailableException)) throw error;
      const { status, details } = error.getResponse() as HealthCheckResult;
      throw errors.notReady(status === 'shutting_down', details);
    }
  }
}
