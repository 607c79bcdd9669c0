import { randomUUID } from 'node:crypto';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Subject } from 'rxjs';
import { within } from '@platform/concurrency';
import { ChangeFeed, Connections } from '@platform/database';
import { Lease, LEASE_MS } from './lease';
import { Outbox } from './outbox';
import { type PeerMessage, readPeerMessage, type WriteNotice } from './peer-messages';

/** A notification holds 8,000 bytes. */
const MAX_TABLE_BYTES = 7000;
const MAX_INSTANCES = 10_000;

interface Barrier {
  /** The instances that have yet to answer. Known once this one has heard its own message. */
  awaited?: Set<string>;
  readonly pass: () => void;
}

/** Tells the other instances of writes, and knows when none of them can serve what a write outdated. */
@Injectable()
export class Peers implements OnApplicationBootstrap, OnModuleDestroy {
  /** The writes of other instances. */
  readonly writes = new Subject<WriteNotice>();
  readonly lease = new Lease((id) => void this.outbox.send({ type: 'lease', from: this.id, id }));
  private readonly id = randomUUID();
  private readonly outbox: Outbox;
  /** Instance to the time at which its lease ends, at the latest. */
  private readonly holders = new LRUCache<string, number>({ maxSize: MAX_INSTANCES, sizeCalculation: () => 1 });
  private readonly barriers = new Map<string, Barrier>();
  /** Until then, leases may be held that were taken while this instance did not listen. */
  private blindUntil = Infinity;

  constructor(
    private readonly feed: ChangeFeed,
    connections: Connections,
  ) {
    this.outbox = new Outbox(connections);
    feed.changes.subscribe((change) => {
      if (change.kind === 'cache') this.hear(readPeerMessage(change.message));
      else if (change.kind === 'reset') this.startOver();
    });
  }

  get upToDate(): boolean {
    return this.feed.listening && this.lease.held;
  }

  onApplicationBootstrap(): void {
    this.startOver();
  }

  async onModuleDestroy(): Promise<void> {
    const { held } = this.lease;
    this.lease.drop();
    if (held) await within(LEASE_MS, this.outbox.send({ type: 'leave', from: this.id }));
  }

  /** Resolves once PostgreSQL has the notice, or has failed to take it. */
  async tell(notice: WriteNotice, wantsAck = false): Promise<void> {
    const tables = Buffer.byteLength(JSON.stringify(notice.tables)) > MAX_TABLE_BYTES ? null : notice.tables;
    const message: PeerMessage = { ...notice, tables, type: 'write', from: this.id, wantsAck };
    const send = (): Promise<boolean> => this.outbox.send(message);
    // The pool may hand out a connection that has just broken.
    await within(
      LEASE_MS,
      send().then((sent) => sent || send()),
    );
  }

  /** Resolves once every instance has heard the notice or has lost its lease. */
  async tellAndWait(notice: WriteNotice): Promise<void> {
    const passed = new Promise<void>((pass) => this.barriers.set(notice.id, { pass }));
    await this.tell(notice, true);
    await within(LEASE_MS, passed);
    this.barriers.delete(notice.id);
  }

  private startOver(): void {
    this.lease.drop();
    this.blindUntil = performance.now() + LEASE_MS;
  }

  private hear(message: PeerMessage | undefined): void {
    if (message?.from === this.id) {
      if (message.type === 'lease') this.lease.hear(message.id);
      else if (message.type === 'write' && message.wantsAck) this.awaitHolders(message.id);
    } else if (message?.type === 'lease') {
      this.holders.set(message.from, performance.now() + LEASE_MS);
    } else if (message?.type === 'write') {
      this.writes.next(message);
      // Others count a lease from when they hear of it, and so for longer than its holder does.
      if (message.wantsAck && this.lease.askedLately)
        void this.outbox.send({ type: 'ack', from: this.id, id: message.id });
    } else if (message?.type === 'ack') {
      this.excuse(this.barriers.get(message.id), message.from);
    } else if (message?.type === 'leave') {
      this.holders.delete(message.from);
      for (const barrier of this.barriers.values()) this.excuse(barrier, message.from);
    }
  }

  private awaitHolders(id: string): void {
    const barrier = this.barriers.get(id);
    if (!barrier) return;
    const now = performance.now();
    const holders = [...this.holders.entries()].filter(([, until]) => until > now);
    barrier.awaited = new Set(holders.map(([holder]) => holder));
    // This instance stands for those that it cannot know of yet.
    barrier.awaited.add(this.id);
    if (now >= this.blindUntil) this.excuse(barrier, this.id);
    else setTimeout(() => this.excuse(barrier, this.id), Math.min(this.blindUntil - now, LEASE_MS)).unref();
  }

  private excuse(barrier: Barrier | undefined, holder: string): void {
    if (barrier?.awaited?.delete(holder) && barrier.awaited.size === 0) barrier.pass();
  }
}
