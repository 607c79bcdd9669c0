import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { ApiError } from '@rowgate/errors';
import type { Pool } from 'pg';
import { AppConfig } from '@platform/config';
import { Log, PoolMetrics } from '@platform/observability';
import type { PoolRouter } from '@engine/caller';
import type { HostDatabase, ProjectRecord } from '@tenancy/control';
import { Replica } from './replica';
import { WriteMarks } from './write-marks';

const WRITE_MARK = 'Rowgate-Write-Mark';

/** A lost or refused connection, a conflict with replay, or something that a standby cannot do. */
const REPLICA_FAILURE = /^(PGRST00[03]|08...|57P..|53300|40001|40P01|0A000|55000)$/;

/** Chooses the replica for a read. Projects that name the same replica share its pool. */
@Injectable()
export class Replicas implements OnApplicationShutdown {
  /** Null for a URL that this instance cannot use. */
  private readonly known = new Map<HostDatabase, Map<string, Replica | null>>();
  private turn = 0;

  constructor(
    private readonly config: AppConfig,
    private readonly marks: WriteMarks,
    private readonly log: Log,
    metrics: PoolMetrics,
  ) {
    const replicas = (): (Replica | null)[] => [...this.known.values()].flatMap((byUrl) => [...byUrl.values()]);
    metrics.watch('replica', () => replicas().flatMap((replica) => replica?.pool ?? []));
  }

  /** Undefined for a project without replicas, which pays nothing for them. */
  routerFor({ id, databaseUrl, replicaUrls }: ProjectRecord, host: HostDatabase): PoolRouter | undefined {
    const urls = databaseUrl === null && replicaUrls.length === 0 ? this.config.databaseReplicaUrls : replicaUrls;
    if (urls.length === 0) return undefined;
    return {
      poolForRead: (headers) =>
        this.choose(
          id,
          urls.flatMap((url) => this.replica(host, url) ?? []),
          headers[WRITE_MARK.toLowerCase()],
        ),
      mayFallBack: (error) => error instanceof ApiError && REPLICA_FAILURE.test(error.code),
      committed: async () => ({ [WRITE_MARK]: await this.marks.leave(id) }),
    };
  }

  async onApplicationShutdown(): Promise<void> {
    const replicas = [...this.known.values()].flatMap((byUrl) => [...byUrl.values()]);
    await Promise.all(replicas.flatMap((replica) => replica?.close() ?? []));
  }

  private async choose(projectId: string, replicas: Replica[], mark: string | undefined): Promise<Pool | undefined> {
    const settledAt = await this.marks.settledAt(projectId, mark);
    const now = performance.now();
    for (const replica of replicas) replica.watch(now);
    const needed = Math.max(settledAt, now - this.config.replicaMaxLagMs);
    const fit = replicas.filter(({ freshAsOf }) => freshAsOf > needed);
    return fit.length === 0 ? undefined : fit[this.turn++ % fit.length]?.pool;
  }

  private replica(host: HostDatabase, url: string): Replica | null {
    const byUrl = this.known.get(host) ?? new Map<string, Replica | null>();
    if (!byUrl.has(url)) {
      this.known.set(host, byUrl.set(url, null));
      try {
        byUrl.set(url, new Replica(url, host, this.config, this.log));
      } catch (err) {
        this.log.error({ err }, "A replica's URL cannot be used");
      }
    }
    return byUrl.get(url) ?? null;
  }
}
