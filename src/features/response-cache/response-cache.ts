import { Injectable } from '@nestjs/common';
import type { Footprint } from '@rowgate/compiler';
import type { Reply } from '@platform/reply';
import type { QueryContext, Settings, Tenant } from '@engine/caller';
import { type Attachment, Attachments, isQueryWork, type QueryWork, queryWork, type Work } from '@engine/query';
import { entryKey } from './entry-key';
import { Invalidation } from './invalidation';
import { Peers } from './peers';
import { now } from './project-state';
import { type CacheResult, ResponseStore } from './response-store';

type Lifetimes = NonNullable<Settings['cache']>;

function isCacheable(work: Work, lifetimes: Lifetimes): work is QueryWork {
  if (!isQueryWork(work) || work.needs.streams) return false;
  const { query, compiled, reshaping } = work.prepared;
  // What a reshaping depends on is unknown, so no key could tell one context's answer from another's.
  if (reshaping) return false;
  if (query.operation.kind !== 'read' || compiled.explains) return false;
  return compiled.footprint.named.every((table) => Object.hasOwn(lifetimes, table));
}

function shortestMs(lifetimes: Lifetimes, tables: readonly string[]): number {
  const listed = tables.filter((table) => Object.hasOwn(lifetimes, table));
  return 1000 * Math.min(...listed.map((table) => lifetimes[table] ?? 0));
}

/** Turns a read into a stored reply, or into work that stores its own, and has writes outdate what is stored. */
@Injectable()
export class ResponseCache implements Attachment {
  constructor(
    private readonly store: ResponseStore,
    private readonly invalidation: Invalidation,
    private readonly peers: Peers,
    attachments: Attachments,
  ) {
    attachments.attach(this);
  }

  answerRead(context: QueryContext, work: Work): Promise<Work | Reply> | undefined {
    const lifetimes = context.caller.tenant.settings.cache;
    return lifetimes ? this.answer(context, work, lifetimes) : undefined;
  }

  aroundCommit<Result>(
    tenant: Tenant,
    footprints: readonly Footprint[] | undefined,
    write: () => Promise<Result>,
  ): Promise<Result> {
    return this.invalidation.around(tenant, footprints, write);
  }

  /** The migration's announcement empties the caches. This waits until it has. */
  afterMigration({ id, settings }: Tenant): Promise<void> | undefined {
    return settings.cache ? this.invalidation.everything(id) : undefined;
  }

  private async answer(context: QueryContext, work: Work, lifetimes: Lifetimes): Promise<Work | Reply> {
    const found = isCacheable(work, lifetimes) ? await this.lookUp(context, work, lifetimes) : undefined;
    const result: CacheResult = found ? ('run' in found ? 'MISS' : 'HIT') : 'BYPASS';
    this.store.count(result);
    context.announce?.('X-Cache', result);
    return found ?? work;
  }

  private async lookUp(
    request: QueryContext,
    work: QueryWork,
    lifetimes: Lifetimes,
  ): Promise<Work | Reply | undefined> {
    const { tenant } = request.caller;
    const { prepared } = work;
    if (!this.peers.upToDate && !(await this.peers.lease.acquire())) return undefined;
    const state = this.invalidation.stateOf(tenant.id);
    if (!state.cached) await this.invalidation.startCaching(tenant.id);
    const readAt = now();
    const couplings = await state.couplings(tenant);
    if (!couplings || !this.peers.upToDate) return undefined;
    const { tables, shown, readsRequest } = couplings.readBy(prepared.compiled.footprint);
    if (state.isBeingWritten(tables)) return undefined;

    const key = entryKey(request, prepared, readsRequest);
    const stored = this.store.find(key, (entry) => state.unchangedSince(entry.readAt, entry.tables));
    if (stored) return stored;

    const expiresAt = performance.now() + shortestMs(lifetimes, shown);
    const storing = queryWork(prepared, (outcome) => {
      const reply = work.answer(outcome);
      // What a function put in `response.*`, such as a cookie, is for one answer alone.
      if (!outcome.response && state.unchangedSince(readAt, tables)) {
        this.store.keep(key, { reply, tables, readAt, expiresAt });
        this.peers.lease.keepUntil(expiresAt);
      }
      return reply;
    });
    return { ...storing, needs: { ...storing.needs, primary: true } };
  }
}
