import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Footprint } from '@rowgate/compiler';
import { ApiError } from '@rowgate/errors';
import { LRUCache } from 'lru-cache';
import { AppConfig } from '@platform/config';
import { type Change, ChangeFeed } from '@platform/database';
import type { Tenant } from '@engine/caller';
import type { Tables } from './couplings';
import type { WriteNotice } from './peer-messages';
import { Peers } from './peers';
import { now, ProjectState } from './project-state';

const MAX_PROJECTS = 10_000;

/** With the connection lost, PostgreSQL may still be running the write. */
const leavesOutcomeOpen = (error: unknown): boolean => !(error instanceof ApiError) || error.status === 503;

/** Keeps track of what has changed, here and on other instances. */
@Injectable()
export class Invalidation {
  private readonly projects = new LRUCache<string, ProjectState>({ maxSize: MAX_PROJECTS, sizeCalculation: () => 1 });

  constructor(
    private readonly config: AppConfig,
    private readonly feed: ChangeFeed,
    private readonly peers: Peers,
  ) {
    peers.writes.subscribe((notice) => this.stateOf(notice.projectId).record(notice));
    feed.changes.subscribe((change) => this.hear(change));
  }

  stateOf(projectId: string): ProjectState {
    let state = this.projects.get(projectId);
    if (!state) this.projects.set(projectId, (state = new ProjectState()));
    return state;
  }

  /**
   * Runs a write, and settles only when no instance can serve an answer from before it.
   * Without `footprints` it may touch any table.
   */
  around<Result>(
    tenant: Tenant,
    footprints: readonly Footprint[] | undefined,
    write: () => Promise<Result>,
  ): Promise<Result> {
    if (tenant.settings.cache) return this.announced(tenant, footprints, write);
    // The cache may have been turned on since the request was admitted.
    return write().finally(() => (this.projects.peek(tenant.id)?.cached ? this.everything(tenant.id) : undefined));
  }

  /** Warns the writes that were admitted under earlier settings, on any instance. */
  startCaching(projectId: string): Promise<void> {
    const notice = { id: randomUUID(), projectId, tables: [], pendingMs: 0 };
    this.stateOf(projectId).record(notice);
    return this.peers.tell(notice);
  }

  /** Resolves once no instance can serve anything that it has of the project. */
  everything(projectId: string): Promise<void> {
    return this.publish({ id: randomUUID(), projectId, tables: null, pendingMs: 0 });
  }

  private async announced<Result>(
    tenant: Tenant,
    footprints: readonly Footprint[] | undefined,
    write: () => Promise<Result>,
  ): Promise<Result> {
    const state = this.stateOf(tenant.id);
    const startedAt = now();
    const tables: Tables = (footprints && (await state.couplings(tenant))?.writtenBy(footprints)) ?? null;
    const runMs = Number(tenant.databaseSettings.statement_timeout);
    const notice = { id: randomUUID(), projectId: tenant.id, tables, pendingMs: this.config.poolTimeoutMs + runMs };

    // Said beforehand too, since this instance may not live to say that the write is done.
    state.record(notice);
    await this.peers.tell(notice);
    let pendingMs = 0;
    try {
      return await write();
    } catch (error) {
      if (leavesOutcomeOpen(error)) pendingMs = runMs;
      throw error;
    } finally {
      const sameSchema = this.feed.listening && state.redefinedAt <= startedAt;
      await this.publish({ ...notice, tables: sameSchema ? tables : null, pendingMs });
    }
  }

  private publish(notice: WriteNotice): Promise<void> {
    this.stateOf(notice.projectId).record(notice);
    return this.peers.tellAndWait(notice);
  }

  private hear(change: Change): void {
    if (change.kind !== 'schema' && change.kind !== 'project' && change.kind !== 'reset') return;
    const projectId = change.kind === 'reset' ? undefined : change.projectId;
    if (projectId === undefined) this.projects.forEach((state) => state.redefine());
    else this.projects.peek(projectId)?.redefine();
  }
}
