import type { OnApplicationBootstrap, OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import { escapeIdentifier, type Notification } from 'pg';
import { Subject } from 'rxjs';
import type { Log } from '@platform/observability';
import { type Change, type ChangeChannels, ChangeFeed } from './change-feed';
import type { Connections } from './connections';
import type { DatabaseClient } from './database-client';

export const LISTENER_NAME = 'rowgate-listener';

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 2000;
const HEARTBEAT_MS = 250;
const HEARTBEATS_A_LEASE = 3;
const TIMEOUT_MS = 5000;

export interface FeedOptions {
  readonly channels: ChangeChannels;
  /** Keeps a warning back until the application has started. A start that fails gives its own reason. */
  readonly quietStart?: boolean;
  /** How often the connection is tested. */
  readonly heartbeatMs?: number;
  /** How long it has to answer before it is replaced. */
  readonly timeoutMs?: number;
}

/** Hears changes on one `LISTEN` connection, which it keeps alive for as long as the application runs. */
export class PostgresChangeFeed
  extends ChangeFeed
  implements OnModuleInit, OnApplicationBootstrap, OnApplicationShutdown
{
  private readonly subject = new Subject<Change>();
  readonly changes = this.subject.asObservable();
  connected = false;
  private leaseEnd = 0;
  private readonly heartbeatMs: number;
  /** The current connection. Events from any other are stale. */
  private client: DatabaseClient | null = null;
  private timer: NodeJS.Timeout | undefined;
  private failures = 0;
  private quiet: boolean;
  private lastFailure: unknown;

  constructor(
    private readonly connections: Connections,
    private readonly options: FeedOptions,
    private readonly log: Log,
  ) {
    super();
    this.heartbeatMs = options.heartbeatMs ?? HEARTBEAT_MS;
    this.quiet = options.quietStart ?? false;
  }

  get listening(): boolean {
    return this.connected && performance.now() < this.leaseEnd;
  }

  emit(change: Change): void {
    this.subject.next(change);
  }

  /** Waits for the first attempt alone, so the application starts while PostgreSQL is down. */
  async onModuleInit(): Promise<void> {
    if (this.options.channels.size > 0) await this.listen();
  }

  onApplicationBootstrap(): void {
    if (this.quiet && this.failures > 0) this.warn();
    this.quiet = false;
  }

  onApplicationShutdown(): void {
    this.disconnect();
    this.subject.complete();
  }

  private async listen(): Promise<void> {
    const { timeoutMs = TIMEOUT_MS } = this.options;
    const client = this.connections.createClient({
      application_name: LISTENER_NAME,
      connectionTimeoutMillis: timeoutMs,
      query_timeout: timeoutMs,
    });
    this.client = client;
    client.on('error', (error) => {
      this.retry(client, error);
    });
    client.on('notification', (notification) => {
      this.hear(notification);
    });
    try {
      await client.connect();
      await this.renewLease(
        client,
        [...this.options.channels.keys()].map((name) => `listen ${escapeIdentifier(name)}`).join(';'),
      );
    } catch (error) {
      this.retry(client, error);
    }
    if (client !== this.client) return;
    this.connected = true;
    this.scheduleHeartbeat(client);
    if (this.failures === 0) return;
    this.failures = 0;
    this.log.info('Listening for changes again');
    this.emit({ kind: 'reset' });
  }

  private hear({ channel, payload = '' }: Notification): void {
    const change = this.options.channels.get(channel)?.(payload);
    if (change) this.emit(change);
    else this.log.debug({ channel }, 'Ignored a notification with an unknown payload');
  }

  private scheduleHeartbeat(client: DatabaseClient): void {
    this.timer = setTimeout(() => void this.heartbeat(client), this.heartbeatMs);
  }

  private async heartbeat(client: DatabaseClient): Promise<void> {
    try {
      await this.renewLease(client, 'select');
    } catch (error) {
      this.retry(client, error);
    }
    if (client === this.client) this.scheduleHeartbeat(client);
  }

  /** PostgreSQL sends waiting notifications before it ends an answer, so the lease runs from when the question left. */
  private async renewLease(client: DatabaseClient, sql: string): Promise<void> {
    const sentAt = performance.now();
    await client.query(sql);
    this.leaseEnd = sentAt + HEARTBEATS_A_LEASE * this.heartbeatMs;
  }

  private retry(client: DatabaseClient, err: unknown): void {
    if (client !== this.client) return;
    this.disconnect();
    this.lastFailure = err;
    if (this.failures === 0 && !this.quiet) this.warn();
    const delay = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
    // Jitter keeps the instances of a fleet from returning all at once.
    this.timer = setTimeout(() => void this.listen(), delay * (0.5 + Math.random() / 2));
  }

  private warn(): void {
    this.log.warn({ err: this.lastFailure }, 'Cannot listen for changes; retrying');
  }

  private disconnect(): void {
    const { client } = this;
    this.client = null;
    this.connected = false;
    clearTimeout(this.timer);
    void client?.end();
    client?.destroy();
  }
}
