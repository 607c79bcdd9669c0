import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Subscription } from 'rxjs';
import { AppConfig } from '@platform/config';
import { type Change, ChangeFeed } from '@platform/database';
import type { Caller, QueryContext } from '@engine/caller';
import { type Profile, profileOf } from './profile';
import { type Columns, UserRows } from './user-rows';

const REMEMBERED_USERS = 100_000;
/** For a table whose coming this instance was not told of, as for the schema cache. */
const ABSENCE_MS = 5 * 60 * 1000;

/** What is known of one project until its schema changes. */
interface Knowledge {
  readonly id: number;
  columns?: Promise<Columns | undefined>;
  /** Until then, the project is taken to have no table of users. */
  absentUntil: number;
  /** A token is one `Caller` for as long as it is cached. */
  readonly settled: WeakSet<Caller>;
}

interface Stored extends Pick<Profile, 'digest' | 'issuedAt'> {
  readonly done: Promise<void>;
}

/** Remembers whose rows are in step, so that only a user's first token, or one with news, reaches the database. */
@Injectable()
export class KnownUsers implements OnModuleDestroy {
  private readonly projects: LRUCache<string, Knowledge>;
  // Bounded by size, since `max` would allocate every slot up front.
  private readonly users = new LRUCache<string, Stored>({ maxSize: REMEMBERED_USERS, sizeCalculation: () => 1 });
  private readonly subscription: Subscription;
  private lastId = 0;

  constructor(
    private readonly rows: UserRows,
    config: AppConfig,
    feed: ChangeFeed,
  ) {
    this.projects = new LRUCache({ max: config.schemaCacheSize });
    this.subscription = feed.changes.subscribe((change) => this.hear(change));
  }

  /** Undefined when there is nothing to wait for. */
  ensure(context: QueryContext): Promise<void> | undefined {
    const { caller } = context;
    if (caller.signedClaimsJson === undefined) return undefined;
    let project = this.projects.get(caller.tenant.id);
    if (!project) {
      project = { id: ++this.lastId, absentUntil: 0, settled: new WeakSet() };
      this.projects.set(caller.tenant.id, project);
    }
    return project.settled.has(caller) || Date.now() < project.absentUntil ? undefined : this.settle(context, project);
  }

  onModuleDestroy(): void {
    this.subscription.unsubscribe();
  }

  private async settle(context: QueryContext, project: Knowledge): Promise<void> {
    const columns = await (project.columns ??= this.rows.columnsOf(context).catch((error: unknown) => {
      project.columns = undefined;
      throw error;
    }));
    if (!columns) {
      project.columns = undefined;
      project.absentUntil = Date.now() + ABSENCE_MS;
      return;
    }
    const profile = profileOf(context.caller);
    if (profile) await this.store(context, columns, profile, `${project.id} ${profile.id}`);
    project.settled.add(context.caller);
  }

  /** Requests that bring the same news wait for the same write. */
  private store(context: QueryContext, columns: Columns, profile: Profile, key: string): Promise<void> {
    const { digest, issuedAt } = profile;
    const known = this.users.get(key);
    if (known && (known.digest === digest || issuedAt < known.issuedAt)) return known.done;
    const done = this.rows.store(context, columns, profile).catch((error: unknown) => {
      this.users.delete(key);
      throw error;
    });
    this.users.set(key, { digest, issuedAt, done });
    return done;
  }

  private hear(change: Change): void {
    if (change.kind !== 'schema' && change.kind !== 'reset') return;
    if (change.kind === 'schema' && change.projectId !== undefined) this.projects.delete(change.projectId);
    else this.projects.clear();
  }
}
