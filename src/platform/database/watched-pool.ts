import { ApiError, errors } from '@rowgate/errors';
import { type Client, type ClientBase, Pool, type PoolConfig } from 'pg';
import type { DatabaseAddress } from '@platform/config';
import { DatabaseClient } from './database-client';

const SWEEP_MS = 250;
/** A wait this long may be a slow statement or a frozen server. A new connection tells which. */
const PROBE_AFTER_MS = 1000;
const LEAST_PATIENCE_MS = 3000;
const PROBE_INTERVAL_MS = 5000;
/** PostgreSQL's own timeout gets the first chance, because it spares the connection. */
const INTERRUPT_AFTER_MS = 250;
const GIVE_UP_AFTER_MS = 3000;
const BLOCKED_MS = 4 * SWEEP_MS;

/** A pooled connection, and how long its server has kept it waiting. */
class WatchedClient extends DatabaseClient {
  deadlineMs = Infinity;
  /** When the statements under way must have ended, whatever the server sends meanwhile. */
  dueAt = Infinity;
  gaveUp = false;
  private bytesRead = -1;
  private heardAt = 0;

  silenceMs(now: number): number {
    const { bytesRead } = this.connection.stream as { bytesRead?: number };
    if (this.readyForQuery || this.gate?.waiting || bytesRead !== this.bytesRead) this.heardAt = now;
    this.bytesRead = bytesRead ?? 0;
    return now - this.heardAt;
  }

  keepTimeLimit(now: number, sinceSweepMs: number): void {
    if (this.readyForQuery) return;
    // The server is not late while Rowgate leaves its answer unread, for want of room or of a turn of the event loop.
    if (this.gate?.waiting || sinceSweepMs > BLOCKED_MS) this.dueAt += sinceSweepMs;
    else if (now > this.dueAt + GIVE_UP_AFTER_MS) this.giveUp();
    else if (now > this.dueAt + INTERRUPT_AFTER_MS) void this.interrupt();
  }

  giveUp(): void {
    this.gaveUp = true;
    this.destroy();
  }

  protected override dial(): Promise<Client> {
    return this.gaveUp ? Promise.reject(new Error('Connection terminated: the server does not answer')) : super.dial();
  }
}

/** Until its release, has the connection dropped if its server owes an answer and sends nothing for this long. */
export function setDeadline(client: ClientBase, milliseconds: number): void {
  if (client instanceof WatchedClient) client.deadlineMs = milliseconds;
}

/** Has the statements under way interrupted after this long, and the connection dropped if even that gets no answer. */
export function setTimeLimit(client: ClientBase, milliseconds: number): void {
  if (client instanceof WatchedClient) client.dueAt = performance.now() + milliseconds;
}

export const wasGivenUp = (client: ClientBase): boolean => client instanceof WatchedClient && client.gaveUp;

/** A pool whose users never wait for ever on a server that has stopped answering. One timer serves all of them. */
export class WatchedPool extends Pool {
  private readonly watched = new Set<WatchedClient>();
  private readonly patienceMs: number;
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_MS).unref();
  private probe: DatabaseClient | undefined;
  /** When the first of the probes that have had no answer left. */
  private unansweredSince = Infinity;
  private sweptAt = performance.now();
  private answeredAt = -Infinity;

  constructor(private readonly address: DatabaseAddress & PoolConfig) {
    let watch: ((client: WatchedClient) => void) | undefined = undefined;
    class PoolMember extends WatchedClient {
      constructor(options?: DatabaseAddress) {
        super(options);
        watch?.(this);
      }
    }
    super({ ...address, Client: PoolMember });
    watch = (client): void => this.watch(client);
    this.on('release', (_error, client) => {
      setDeadline(client, Infinity);
      setTimeLimit(client, Infinity);
    });
    this.patienceMs = Math.max(address.connectionTimeoutMillis ?? 0, LEAST_PATIENCE_MS);
  }

  /** Whether a wait for a connection is the server's fault rather than the load's. */
  get unresponsive(): boolean {
    return performance.now() - this.unansweredSince > PROBE_AFTER_MS;
  }

  private get frozen(): boolean {
    return performance.now() - this.unansweredSince > this.patienceMs;
  }

  private watch(client: WatchedClient): void {
    this.watched.add(client);
    client.connection.stream.once('close', () => this.watched.delete(client));
    // Only the probe dials a frozen server, which on waking forks for every connection that waits at its port.
    if (this.frozen) client.giveUp();
  }

  private sweep(): void {
    if (this.ending) {
      clearInterval(this.sweeper);
      this.probe?.destroy();
      return;
    }
    const now = performance.now();
    const { frozen } = this;
    let waiting = false;
    for (const client of this.watched) {
      const silenceMs = client.silenceMs(now);
      if (silenceMs > (frozen ? 0 : client.deadlineMs)) client.giveUp();
      else client.keepTimeLimit(now, now - this.sweptAt);
      waiting ||= silenceMs >= PROBE_AFTER_MS;
    }
    this.sweptAt = now;
    const due = this.unansweredSince < now || (waiting && now - this.answeredAt > PROBE_INTERVAL_MS);
    if (due && !this.probe) void this.runProbe(now);
  }

  /** A refusal is an answer too: the server is there, and connections that it has lost will break on their own. */
  private async runProbe(now: number): Promise<void> {
    const probe = (this.probe = new DatabaseClient({ ...this.address, connectionTimeoutMillis: 0 }));
    this.unansweredSince = Math.min(this.unansweredSince, now);
    const timer = setTimeout(() => probe.destroy(), this.patienceMs).unref();
    await probe.connect().catch(() => undefined);
    clearTimeout(timer);
    if (performance.now() - now < this.patienceMs - SWEEP_MS) {
      this.unansweredSince = Infinity;
      this.answeredAt = performance.now();
    }
    void probe.end();
    probe.destroy();
    this.probe = undefined;
  }
}

/** A request that found no free connection because the server hangs is told of the outage, not of the load. */
export function blameOutage(pool: Pool, error: unknown): unknown {
  const waited = error instanceof ApiError && [errors.poolTimeout.code, errors.queueFull.code].includes(error.code);
  return waited && pool instanceof WatchedPool && pool.unresponsive ? errors.databaseUnavailable() : error;
}
