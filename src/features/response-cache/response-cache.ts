import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import type { Response } from 'express';
import { mergeMap, type Observable } from 'rxjs';
import type { ApiRequest } from '../../engine/http/api-request';
import type { Reply } from '../../platform/http/reply';
import type { Settings } from '../../engine/caller/tenant';
import { conditionalRead } from '../../engine/query/conditional/conditional-read';
import { isQueryWork, type QueryWork, queryWork } from '../../engine/query/query-work';
import type { Work } from '../../engine/query/work';
import { entryKey } from './entry-key';
import { Invalidation } from './invalidation';
import { Peers } from './peers';
import { now } from './project-state';
import { type CacheResult, ResponseStore } from './response-store';

type Lifetimes = NonNullable<Settings['cache']>;

function isCacheable(work: Work, lifetimes: Lifetimes): work is QueryWork {
  if (!isQueryWork(work) || work.needs.streams) return false;
  const { query, compiled, hooks } = work.prepared;
  // What a hook depends on is unknown, so no key could tell one context's answer from another's.
  if (hooks) return false;
  if (query.operation.kind !== 'read' || compiled.explains) return false;
  return compiled.footprint.named.every((table) => Object.hasOwn(lifetimes, table));
}

function shortestMs(lifetimes: Lifetimes, tables: readonly string[]): number {
  const listed = tables.filter((table) => Object.hasOwn(lifetimes, table));
  return 1000 * Math.min(...listed.map((table) => lifetimes[table] ?? 0));
}

/**
 * Turns a handler's read into a stored reply, or into work that stores its own. `TransactionInterceptor` chains it
 * for the projects that have a cache, because each interceptor that Nest chains slows every request.
 */
@Injectable()
export class ResponseCacheInterceptor implements NestInterceptor<Work | Reply, Work | Reply> {
  constructor(
    private readonly store: ResponseStore,
    private readonly invalidation: Invalidation,
    private readonly peers: Peers,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler<Work | Reply>): Observable<Work | Reply> {
    const request = context.getArgByIndex<ApiRequest>(0);
    const response = context.getArgByIndex<Response>(1);
    const lifetimes = request.caller.tenant.settings.cache;
    if (!lifetimes) return next.handle();
    return next.handle().pipe(
      mergeMap(async (work) => {
        if (!('run' in work) || !work.needs.readOnly) return work;
        const found = isCacheable(work, lifetimes) ? await this.lookUp(request, work, lifetimes) : undefined;
        const result: CacheResult = found ? ('run' in found ? 'MISS' : 'HIT') : 'BYPASS';
        this.store.count(result);
        response.setHeader('X-Cache', result);
        if (!found) return work;
        return 'run' in found ? found : conditionalRead(request, found);
      }),
    );
  }

  private async lookUp(request: ApiRequest, work: QueryWork, lifetimes: Lifetimes): Promise<Work | Reply | undefined> {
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
