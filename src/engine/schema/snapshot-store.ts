import { Injectable, type OnModuleInit } from '@nestjs/common';
import { type Catalog, linkCatalog, type Snapshot, SNAPSHOT_FORMAT } from '@rowgate/catalog';
import type { Cache } from 'cache-manager';
import { z } from 'zod';
import { Log } from '@platform/observability';
import { RedisConnection } from '@platform/redis';

const ONE_HOUR_MS = 60 * 60 * 1000;

const storedSnapshot = z.object({
  format: z.number(),
  fingerprint: z.string(),
  version: z.string(),
  snapshot: z.custom<Snapshot>(),
});

export type StoredSnapshot = z.infer<typeof storedSnapshot>;

const keyOf = (projectId: string): string => `compiled_schema:${projectId}`;

/** The cache tier that instances share. Nothing in it is trusted, so nothing in it needs to be invalidated. */
@Injectable()
export class SnapshotStore implements OnModuleInit {
  private cache: Cache | undefined;

  constructor(
    private readonly redis: RedisConnection,
    private readonly log: Log,
  ) {}

  async onModuleInit(): Promise<void> {
    const { client } = this.redis;
    this.cache = client && (await import('./redis-cache.js')).redisCache(client);
  }

  /** A stale or damaged entry, or a Redis that does not answer, is a miss. */
  async find(projectId: string, fingerprint: string): Promise<Catalog | undefined> {
    try {
      const text = await this.cache?.get(keyOf(projectId));
      if (typeof text !== 'string') return undefined;
      const stored = storedSnapshot.parse(JSON.parse(text));
      if (stored.format !== SNAPSHOT_FORMAT || stored.fingerprint !== fingerprint) return undefined;
      const catalog = linkCatalog(stored.snapshot);
      return catalog.version === stored.version ? catalog : undefined;
    } catch (err) {
      this.log.debug({ err, projectId }, 'Could not use the schema stored in Redis');
      return undefined;
    }
  }

  /** Returns at once; no request waits for the write. */
  save(projectId: string, entry: Omit<StoredSnapshot, 'format'>): void {
    // Stored as text, because the store's own serializer turns strings that look like dates into dates.
    this.cache
      ?.set(keyOf(projectId), JSON.stringify({ format: SNAPSHOT_FORMAT, ...entry }), ONE_HOUR_MS)
      .catch((err: unknown) => {
        this.log.debug({ err, projectId }, 'Could not store the schema in Redis');
      });
  }
}
