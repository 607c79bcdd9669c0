import type { OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import type { Redis } from 'ioredis';
import { within } from '@platform/concurrency';
import { StartupError } from '@platform/config';
import type { Log } from '@platform/observability';

/** Connecting lasts for as long as no sentinel answers, or the server loads its data. */
const START_WAIT_MS = 2000;
const RECONNECT_EVERY_MS = 1000;
const WARN_EVERY_MS = 60_000;

/** A new connection logs in again, and may reach another server. Inside a script's error, the word comes later. */
const MENDED_BY_RECONNECTING = /\b(?:READONLY|MASTERDOWN|LOADING|NOAUTH)\b/;

/** The instance's one connection to Redis. Whoever sends a command must survive its failure, which is logged here. */
export class RedisConnection implements OnModuleInit, OnApplicationShutdown {
  private down = false;
  private stopped = false;
  private reconnectedAt = -Infinity;
  /** By the first word of the reply. */
  private readonly warnedAt = new Map<string, number>();

  constructor(
    /** Absent without `REDIS_URL`. */
    readonly client: Redis | undefined,
    private readonly log: Log,
  ) {
    if (!client) return;
    client.options.reconnectOnError = (error) => client.status === 'ready' && this.refused(error);
    client.on('error', (err) => {
      if (!this.down) log.warn({ err }, 'Redis is not reachable; carrying on without it');
      this.down = true;
    });
    client.on('ready', () => {
      if (this.down) log.info('Redis is reachable again');
      this.down = false;
    });
    // The client gives up for good when a failover is announced while it is asking the sentinels.
    client.on('end', () => {
      if (!this.stopped) client.connect().catch(() => undefined);
    });
  }

  /** A failure to connect has been logged by the listener, and the client keeps trying. */
  async onModuleInit(): Promise<void> {
    const { client } = this;
    if (!client) return;
    const connected = client.connect().catch(() => undefined);
    await within(START_WAIT_MS, connected);
    const fault = await unsupportedMode(client);
    if (fault) {
      this.onApplicationShutdown();
      throw new StartupError(fault);
    }
    client.on('ready', () => void unsupportedMode(client).then((later) => later && this.log.error(later)));
  }

  onApplicationShutdown(): void {
    this.stopped = true;
    this.client?.disconnect();
  }

  /** Hears every error reply, and says whether to reconnect. */
  private refused(err: Error): boolean {
    const [kind = ''] = err.message.split(' ', 1);
    // The client answers this one by sending the script.
    if (kind === 'NOSCRIPT') return false;
    const now = performance.now();
    if (now - (this.warnedAt.get(kind) ?? -Infinity) >= WARN_EVERY_MS) {
      this.warnedAt.set(kind, now);
      this.log.warn({ err }, 'Redis refused a command; until it takes them, this instance counts and caches alone');
    }
    if (!MENDED_BY_RECONNECTING.test(err.message) || now - this.reconnectedAt < RECONNECT_EVERY_MS) return false;
    this.reconnectedAt = now;
    return true;
  }
}

async function unsupportedMode(client: Redis): Promise<string | undefined> {
  const info = await client.info().catch(() => '');
  if (/^cluster_enabled:1/m.test(info)) {
    return 'REDIS_URL leads to a Redis Cluster, which is not supported; use a single server, or Sentinel for failover';
  }
  if (/^\w+_mode:sentinel/m.test(info)) {
    return 'REDIS_URL leads to a sentinel; write it as redis+sentinel://host:26379/name, with the name of the master';
  }
  return undefined;
}
