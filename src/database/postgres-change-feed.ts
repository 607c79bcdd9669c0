import type { OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import { escapeIdentifier, type Notification } from 'pg';
import { Subject } from 'rxjs';
import type { Log } from '../observability/log';
import type { ChangeChannels } from './change-channels';
import { type Change, ChangeFeed } from './change-feed';
import type { Connections } from './connections';
import type { DatabaseClient } from './database-client';

export const LISTENER_NAME = 'rowgate-listener';

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 2000;
const HEARTBEAT_MS = 5000;

export interface FeedOptions {
  readonly channels: ChangeChannels;
  /** How often the connection is tested, and how long it has to answer. */
  readonly heartbeatMs?: number;
}

/** Hears changes on one `LISTEN` connection, which it keeps alive for as long as the application runs. */
export class PostgresChangeFeed extends ChangeFeed implements OnModuleInit, OnApplicationShutdown {
  private readonly subject = new Subject<Change>();
  readonly changes = this.subject.asObservable();
  listening = false;
  private readonly heartbeatMs: number;
  /** The current connection. Events from any other are stale. */
  private client: DatabaseClient | null = null;
  private timer: NodeJS.Timeout | undefined;
  private failures = 0;

  constructor(
    private readonly connections: Connections,
    private readonly options: FeedOptions,
    private readonly log: Log,
  ) {
    super();
    this.heartbeatMs = options.heartbeatMs ?? HEARTBEAT_MS;
  }

  emit(change: Change): void {
    this.subject.next(change);
  }

  /** Waits for the first attempt alone, so the application starts while PostgreSQL is down. */
  async onModuleInit(): Promise<void> {
    if (this.options.channels.size > 0) await this.listen();
  }

  onApplicationShutdown(): void {
    this.disconnect();
    this.subject.complete();
  }

  private async listen(): Promise<void> {
    const client = this.connections.createClient({
      application_name: LISTENER_NAME,
      connectionTimeoutMillis: this.heartbeatMs,
      query_timeout: this.heartbeatMs,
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
      await client.query([...this.options.channels.keys()].map((name) => `listen ${escapeIdentifier(name)}`).join(';'));
    } catch (error) {
      this.retry(client, error);
    }
    if (client !== this.client) return;
    this.listening = true;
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
      await client.query('select');
    } catch (error) {
      this.retry(client, error);
    }
    if (client === this.client) this.scheduleHeartbeat(client);
  }

  private retry(client: DatabaseClient, err: unknown): void {
    if (client !== this.client) return;
    this.disconnect();
    if (this.failures === 0) this.log.warn({ err }, 'Cannot listen for changes; retrying');
    const delay = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
    // Jitter keeps the instances of a fleet from returning all at once.
    this.timer = setTimeout(() => void this.listen(), delay * (0.5 + Math.random() / 2));
  }

  private disconnect(): void {
    const { client } = this;
    this.client = null;
    this.listening = false;
    clearTimeout(this.timer);
    void client?.end();
    client?.destroy();
  }
}
