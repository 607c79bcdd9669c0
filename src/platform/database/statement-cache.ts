import { LRUCache } from 'lru-cache';

/** Each prepared statement holds tens of kilobytes in its backend, and more as its text grows. */
const MAX_STATEMENTS = 1500;
const MAX_TEXT_LENGTH = 2_000_000;
/** A backend keeps the row type of every statement that it has run, about a kilobyte each, until it ends. */
const MAX_EVER_PREPARED = 5000;

/** The named statements that one connection holds, so that each is parsed once and the coldest are closed. */
export class StatementCache {
  private evicted: string[] = [];
  private readonly everPrepared = new Set<string>();
  /** `ready` is false until a batch succeeds: after a failure the statement may or may not exist. */
  private readonly statements = new LRUCache<string, { ready: boolean }>({
    max: MAX_STATEMENTS,
    maxSize: MAX_TEXT_LENGTH,
    dispose: (_, name) => this.evicted.push(name),
  });

  /** Whether a new connection should take this one's place. */
  get wornOut(): boolean {
    return this.everPrepared.size >= MAX_EVER_PREPARED;
  }

  /** Notes a use of the statement. The caller sets `ready` once PostgreSQL has run it. */
  use(name: string, text: string): { ready: boolean } {
    let entry = this.statements.get(name);
    if (!entry) {
      entry = { ready: false };
      if (!this.wornOut) this.everPrepared.add(name);
      this.statements.set(name, entry, { size: Math.min(text.length, MAX_TEXT_LENGTH / 10) });
    }
    return entry;
  }

  /** Has a statement parsed again at its next use. Gives whether it was ready. */
  distrust(name: string): boolean {
    const entry = this.statements.peek(name);
    if (!entry?.ready) return false;
    entry.ready = false;
    return true;
  }

  distrustAll(): void {
    for (const entry of this.statements.values()) entry.ready = false;
  }

  /** The statements to close before the next batch. */
  takeEvicted(): readonly string[] {
    const { evicted } = this;
    if (evicted.length > 0) this.evicted = [];
    return evicted;
  }
}
