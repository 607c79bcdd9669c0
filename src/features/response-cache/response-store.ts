import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { AppConfig } from '@platform/config';
import { type CacheCounts, Metrics } from '@platform/observability';
import type { Reply } from '@platform/reply';
import { entityTag } from '@engine/query';
import type { Tables } from './couplings';

/** The key, and the objects around an entry. */
const OVERHEAD_BYTES = 600;
/** One answer may take a sixteenth of the cache. */
const LARGEST_SHARE = 16;

export interface Entry {
  readonly reply: Reply;
  readonly tables: Tables;
  /** When the read began, by the clock of `ProjectState`. */
  readonly readAt: number;
  readonly expiresAt: number;
}

export type CacheResult = 'HIT' | 'MISS' | 'BYPASS';

const sizeOf = ({ reply: { body, headers } }: Entry): number =>
  OVERHEAD_BYTES + (body?.length ?? 0) + 2 * JSON.stringify(headers).length;

/** A copy that shares no memory: a small `Buffer.from` would keep a whole slab of Node's pool alive. */
function toKeep({ status, headers: given, body }: Reply): Reply {
  const headers = { ...given };
  delete headers['Server-Timing'];
  if (body === undefined) return { status, headers };
  headers.ETag = entityTag(String(headers['Content-Type']), body);
  return { status, headers, body: Buffer.alloc(Buffer.byteLength(body), body) };
}

/** This instance's answers, within `RESPONSE_CACHE_BYTES`. */
@Injectable()
export class ResponseStore {
  private readonly counts: CacheCounts;
  private bypasses = 0;
  private readonly entries: LRUCache<string, Entry>;

  constructor({ responseCacheBytes }: AppConfig, metrics: Metrics) {
    this.entries = new LRUCache({
      maxSize: responseCacheBytes,
      maxEntrySize: Math.floor(responseCacheBytes / LARGEST_SHARE),
      sizeCalculation: sizeOf,
    });
    this.counts = metrics.cache('response', () => this.entries.size);
    metrics.counter('response_cache_bypasses_total', 'Reads that a response cache passed by.', () => this.bypasses);
    metrics.gauge('response_cache_bytes', 'Memory that cached answers take.', () => this.entries.calculatedSize);
  }

  count(result: CacheResult): void {
    if (result === 'HIT') this.counts.hits++;
    else if (result === 'MISS') this.counts.misses++;
    else this.bypasses++;
  }

  find(key: string, isCurrent: (entry: Entry) => boolean): Reply | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    if (performance.now() < entry.expiresAt && isCurrent(entry)) {
      return { ...entry.reply, headers: { ...entry.reply.headers } };
    }
    this.entries.delete(key);
    return undefined;
  }

  keep(key: string, entry: Entry): void {
    if ((entry.reply.body?.length ?? 0) > this.entries.maxEntrySize) return;
    this.entries.set(key, { ...entry, reply: toKeep(entry.reply) });
  }
}
