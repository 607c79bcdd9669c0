import { type BeforeApplicationShutdown, Injectable, type OnModuleInit } from '@nestjs/common';
import type { TableUsage } from '@rowgate/compiler';
import { Slots } from '@platform/concurrency';
import { Log } from '@platform/observability';
import { RedisConnection } from '@platform/redis';
import type { Tenant } from '@engine/caller';
import { type Attachment, Attachments } from '@engine/query';
import { addTo, type CountOwner, type Counts } from './counter-keys';
import { MemoryCounts } from './memory-counts';
import { addToRedis, readFromRedis } from './redis-counts';
import { usageKeys } from './usage-keys';

const FLUSH_INTERVAL_MS = 5000;
/** This many shapes of read are turned into counters without waiting for the interval. */
const MAX_SHAPES = 2000;

/** Counts reads by shape, turns shapes into counters in batches, and moves those to Redis when it is there. */
@Injectable()
export class ReadCounts implements Attachment, OnModuleInit, BeforeApplicationShutdown {
  private readonly shapes = new Map<readonly TableUsage[], { readonly tenant: Tenant; reads: number }>();
  private readonly memory = new MemoryCounts();
  private timer?: NodeJS.Timeout;
  /** A batch on its way to Redis is in neither place, so advice and flushes take turns. */
  private readonly turns = new Slots(1);

  constructor(
    attachments: Attachments,
    private readonly redis: RedisConnection,
    private readonly log: Log,
  ) {
    attachments.attach(this);
  }

  afterRead(tenant: Tenant, usage: readonly TableUsage[]): void {
    const shape = this.shapes.get(usage);
    if (shape) shape.reads++;
    else this.addShape(tenant, usage);
  }

  onModuleInit(): void {
    this.timer = setInterval(() => void this.flush(), FLUSH_INTERVAL_MS).unref();
  }

  async beforeApplicationShutdown(): Promise<void> {
    clearInterval(this.timer);
    await this.flush();
  }

  /** What Redis holds for every instance, and what this one has yet to send. */
  of(owner: CountOwner): Promise<Counts> {
    return this.turns.run(async () => {
      const { client } = this.redis;
      const stored = client && (await readFromRedis(client, owner).catch(this.warn));
      this.gather();
      const counts = new Map(stored);
      for (const [key, count] of this.memory.of(owner)) addTo(counts, key, count);
      return counts;
    });
  }

  flush(): Promise<void> {
    this.gather();
    return this.turns.run(async () => {
      const { client } = this.redis;
      if (client?.status !== 'ready') return;
      for (const owner of this.memory.owners()) {
        const counts = this.memory.of(owner);
        this.memory.forget(owner);
        try {
          await addToRedis(client, owner, counts);
        } catch (error) {
          this.memory.add(owner, counts);
          this.warn(error);
          return;
        }
      }
    });
  }

  private addShape(tenant: Tenant, usage: readonly TableUsage[]): void {
    if (this.shapes.set(usage, { tenant, reads: 1 }).size !== MAX_SHAPES) return;
    setImmediate(() => {
      this.gather();
    });
  }

  private gather(): void {
    for (const [usage, { tenant, reads }] of this.shapes) {
      const counts = [...usageKeys(usage)].map((key) => [key, reads] as const);
      this.memory.add({ id: tenant.id, createdAt: tenant.createdAt ?? 0 }, counts);
    }
    this.shapes.clear();
  }

  private readonly warn = (err: unknown): undefined => {
    this.log.warn({ err }, "The advisor's counts in Redis are out of reach; using those in memory");
  };
}
