import { errors } from '@rowgate/errors';
import type { Signal } from '@engine/caller';
import type { QueueStats } from './queue-stats';

export interface QueueLimits {
  /** Places for all owners together. */
  readonly total: number;
  /** The last free places, which go only to owners that hold none. */
  readonly reserved: number;
  readonly perOwner: number;
  /** How many of one owner's jobs may wait. */
  readonly depth: number;
  /** Zero for no limit. */
  readonly waitMs: number;
  /** Whether owners compete. If so, a wait behind the owner's own jobs is the owner's fault. */
  readonly shared: boolean;
}

interface Waiter {
  readonly since: number;
  /** Without an error it is let in. */
  readonly leave: (error?: Error) => void;
}

interface Owner {
  readonly key: string;
  held: number;
  /** Not a Set: its discarded tables link up, and would carry every request that waited into the old generation. */
  readonly waiting: Waiter[];
}

/** Hands out the right to use a connection. A free place goes to the waiting owner that holds fewest, then in turn. */
export class FairQueue {
  /** Only owners that hold or wait. */
  private readonly owners = new Map<string, Owner>();
  /** Owners that wait, the one served longest ago first. */
  private readonly line = new Set<Owner>();
  private held = 0;
  /** Every wait has the same limit, so one timer serves them all. */
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly limits: QueueLimits,
    private readonly stats: QueueStats,
  ) {}

  /** Starts `job` at once if there is room. While it waits, `signal` takes it out of the queue. */
  async hold<Result>(key: string, job: () => Promise<Result>, signal?: Signal): Promise<Result> {
    let owner = this.owners.get(key);
    if (!owner) this.owners.set(key, (owner = { key, held: 0, waiting: [] }));
    if (this.hasRoom(owner)) this.take(owner, 1);
    else await this.wait(owner, signal);
    try {
      return await job();
    } finally {
      this.take(owner, -1);
      this.forgetIfIdle(owner);
      this.serve();
    }
  }

  private hasRoom({ held }: Owner): boolean {
    const { total, reserved, perOwner } = this.limits;
    return held < perOwner && total - this.held > (held === 0 ? 0 : reserved);
  }

  private take(owner: Owner, places: number): void {
    owner.held += places;
    this.held += places;
    this.stats.running += places;
  }

  private forgetIfIdle(owner: Owner): void {
    if (owner.held === 0 && owner.waiting.length === 0) this.owners.delete(owner.key);
  }

  private wait(owner: Owner, signal: Signal | undefined): Promise<void> {
    const { depth, waitMs } = this.limits;
    const { stats } = this;
    return new Promise((resolve, reject) => {
      if (owner.waiting.length >= depth) {
        stats.refused++;
        this.forgetIfIdle(owner);
        throw errors.queueFull(depth, 'waiting requests');
      }
      const leave = (error?: Error): void => {
        signal?.removeEventListener('abort', abandon);
        owner.waiting.splice(owner.waiting.indexOf(waiter), 1);
        if (owner.waiting.length === 0) this.line.delete(owner);
        this.forgetIfIdle(owner);
        stats.leave(performance.now() - waiter.since);
        if (error) reject(error);
        else resolve();
      };
      const abandon = (): void => leave(errors.clientGone());
      const waiter = { since: performance.now(), leave };
      signal?.addEventListener('abort', abandon);
      owner.waiting.push(waiter);
      this.line.add(owner);
      stats.waiting++;
      if (waitMs > 0) this.timer ??= setTimeout(this.expire, waitMs).unref();
    });
  }

  private readonly expire = (): void => {
    const { waitMs } = this.limits;
    const now = performance.now();
    let nextMs = Infinity;
    for (const owner of this.line) {
      for (const { since, leave } of [...owner.waiting]) {
        const leftMs = since + waitMs - now;
        if (leftMs > 0) {
          nextMs = Math.min(nextMs, leftMs);
          break;
        }
        this.stats.refused++;
        leave(this.overdue(owner));
      }
    }
    this.timer = nextMs === Infinity ? undefined : setTimeout(this.expire, Math.ceil(nextMs)).unref();
  };

  private overdue({ held }: Owner): Error {
    const { waitMs, shared } = this.limits;
    return shared && held > 0 ? errors.queueFull(waitMs, 'ms of waiting') : errors.poolTimeout();
  }

  private serve(): void {
    for (let owner = this.next(); owner; owner = this.next()) {
      this.take(owner, 1);
      if (this.line.size > 1 && this.line.delete(owner)) this.line.add(owner);
      owner.waiting[0]?.leave();
    }
  }

  private next(): Owner | undefined {
    if (this.held === this.limits.total) return undefined;
    let fewest: Owner | undefined;
    for (const owner of this.line) {
      if (owner.held === 0) return owner;
      if (!fewest || owner.held < fewest.held) fewest = owner;
    }
    return fewest && this.hasRoom(fewest) ? fewest : undefined;
  }
}
