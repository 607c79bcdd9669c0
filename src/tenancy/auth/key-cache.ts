import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { LRUCache } from 'lru-cache';
import { Slots } from '@platform/concurrency';
import { type Change, ChangeFeed } from '@platform/database';
import { type CacheCounts, Metrics } from '@platform/observability';
import type { Project } from '@tenancy/projects';
import { KeyDirectory, type ProjectKey } from './key-directory';

const MAX_KEY_LENGTH = 256;
/** Changes are announced, so this only bounds the harm of an edit made by hand in the control schema. */
const TRUST_MS = 60_000;
/** With nothing to announce a revocation, a key is checked often enough that it still ends within a second. */
const TRUST_UNANNOUNCED_MS = 500;
const MAX_WAITING_LOOKUPS = 2000;
/** No header can hold a line break, so no request can name such an entry. */
const BY_ID = 'project\n';

interface Entry {
  readonly key: ProjectKey;
  checkedAt: number;
}

/** API keys by their text, forgotten as soon as their project changes. */
@Injectable()
export class KeyCache {
  private readonly known = new LRUCache<string, Entry>({ max: 20_000 });
  /** Apart from `known`, so that made-up keys cannot push real ones out. */
  private readonly unknown = new LRUCache<string, true>({ max: 5000, ttl: 5000 });
  private readonly lookups = new Map<string, Promise<ProjectKey>>();
  /** Few, so that a flood of made-up keys cannot take every control connection. */
  private readonly newKeySlots = new Slots(2);
  private readonly counts: CacheCounts;
  private changeCount = 0;

  constructor(
    private readonly directory: KeyDirectory,
    private readonly feed: ChangeFeed,
    metrics: Metrics,
  ) {
    this.counts = metrics.cache('key', () => this.known.size);
    feed.changes.subscribe((change) => {
      this.forget(change);
    });
  }

  get(secret: string): ProjectKey | Promise<ProjectKey> {
    const entry = this.known.get(secret);
    const trustMs = this.feed.listening ? TRUST_MS : TRUST_UNANNOUNCED_MS;
    if (entry !== undefined && performance.now() - entry.checkedAt < trustMs) {
      this.counts.hits++;
      return entry.key;
    }
    this.counts.misses++;
    if (secret.length > MAX_KEY_LENGTH || this.unknown.has(secret)) throw errors.apiKeyInvalid();
    return this.lookups.get(secret) ?? this.startLookup(secret, entry !== undefined);
  }

  /** A project by its id, for code in this process, which needs no key. It is kept and forgotten as a key is. */
  projectOf(id: string): Project | Promise<Project> {
    const key = this.get(BY_ID + id);
    return key instanceof Promise ? key.then(({ project }) => project) : key.project;
  }

  private startLookup(secret: string, seenBefore: boolean): Promise<ProjectKey> {
    if (!seenBefore && this.newKeySlots.waitingJobs >= MAX_WAITING_LOOKUPS) throw errors.keyLookupsBusy();
    const started = seenBefore ? this.lookUp(secret) : this.newKeySlots.run(() => this.lookUp(secret));
    const lookup = started.finally(() => {
      if (this.lookups.get(secret) === lookup) this.lookups.delete(secret);
    });
    this.lookups.set(secret, lookup);
    return lookup;
  }

  private async lookUp(secret: string): Promise<ProjectKey> {
    const { changeCount } = this;
    const checkedAt = performance.now();
    const key = await this.find(secret);
    if (key === null) {
      this.known.delete(secret);
      this.unknown.set(secret, true);
      throw errors.apiKeyInvalid();
    }
    // An answer read before a change serves only the requests that were already waiting for it.
    this.known.set(secret, { key, checkedAt: changeCount === this.changeCount ? checkedAt : -Infinity });
    return key;
  }

  private async find(secret: string): Promise<ProjectKey | null> {
    if (!secret.startsWith(BY_ID)) return this.directory.find(secret);
    const project = await this.directory.findProject(secret.slice(BY_ID.length));
    return { id: '', role: 'custom', permissions: {}, project };
  }

  private forget(change: Change): void {
    if (change.kind !== 'project' && change.kind !== 'reset') return;
    this.changeCount++;
    this.lookups.clear();
    for (const entry of this.known.values()) {
      if (change.kind === 'reset' || entry.key.project.id === change.projectId) entry.checkedAt = -Infinity;
    }
  }
}
