import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { AppConfig } from '@platform/config';
import { ChangeFeed } from '@platform/database';
import { RedisConnection } from '@platform/redis';

const MARK = /^[0-9a-f-]{36}$/;
const KEEP_SECONDS = 3600;

const keyOf = (projectId: string): string => `rowgate:write-mark:${projectId}`;

/**
 * Tells when a project was last written, by this instance's clock alone. Each write leaves a random mark after its
 * commit, so whatever a mark stands for was committed before the mark was first seen here.
 */
@Injectable()
export class WriteMarks {
  /** Set in a worker, where it stands in for Redis. True once every worker has noted the write. */
  tellWorkers?: (projectId: string) => Promise<boolean | undefined>;
  private readonly firstSeen = new LRUCache<string, number>({ max: 50_000 });
  /** Writes that this instance made, and changes that it heard of. A project that is missing may have just had one. */
  private readonly changedAt = new LRUCache<string, number>({ max: 50_000 });

  constructor(
    private readonly config: AppConfig,
    private readonly redis: RedisConnection,
    feed: ChangeFeed,
  ) {
    feed.changes.subscribe((change) => {
      if (change.kind !== 'schema') return;
      if (change.projectId === undefined) this.changedAt.clear();
      else this.changedAt.delete(change.projectId);
    });
  }

  /** Call it after the commit and before the answer. */
  async leave(projectId: string): Promise<string> {
    const mark = randomUUID();
    const now = performance.now();
    this.changedAt.set(projectId, now);
    this.firstSeen.set(mark, now);
    // When the others cannot be told, none of them reads from a replica that is further behind than this.
    if (!(await this.tellOthers(projectId, mark))) await sleep(this.config.replicaMaxLagMs);
    return mark;
  }

  /** Takes note of a write that another worker has committed. */
  note(projectId: string): void {
    this.changedAt.set(projectId, performance.now());
  }

  /** A `performance.now()` by which every acknowledged write was committed. Infinite when there is no telling. */
  async settledAt(projectId: string, carried: string | undefined): Promise<number> {
    return Math.max(
      await this.sharedAt(projectId),
      remembered(this.changedAt, projectId),
      carried === undefined ? -Infinity : this.seenAt(carried),
    );
  }

  private async tellOthers(projectId: string, mark: string): Promise<boolean> {
    const { client } = this.redis;
    if (client) return client.set(keyOf(projectId), mark, 'EX', KEEP_SECONDS).then(Boolean, () => false);
    return this.tellWorkers === undefined || (await this.tellWorkers(projectId)) === true;
  }

  private async sharedAt(projectId: string): Promise<number> {
    const { client } = this.redis;
    if (!client) return -Infinity;
    try {
      const mark = await client.get(keyOf(projectId));
      if (mark !== null && MARK.test(mark)) return this.seenAt(mark);
      // Redis may have lost a mark, and a new one stands for every write so far.
      await client.set(keyOf(projectId), randomUUID(), 'EX', KEEP_SECONDS);
      return Infinity;
    } catch {
      return Infinity;
    }
  }

  private seenAt(mark: string): number {
    return MARK.test(mark) ? remembered(this.firstSeen, mark) : Infinity;
  }
}

function remembered(times: LRUCache<string, number>, key: string): number {
  const time = times.get(key) ?? performance.now();
  times.set(key, time);
  return time;
}
