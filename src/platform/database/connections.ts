import type { OnApplicationShutdown } from '@nestjs/common';
import type { ClientConfig, Pool, PoolConfig } from 'pg';
import { type AppConfig, type DatabaseAddress, parseDatabaseUrl } from '@platform/config';
import type { Log } from '@platform/observability';
import { DatabaseClient } from './database-client';
import { WatchedPool } from './watched-pool';

const CLOSE_GRACE_MS = 2000;

const DEFAULTS: PoolConfig = {
  application_name: 'rowgate',
  keepAlive: true,
  keepAliveInitialDelayMillis: 10_000,
  // Long enough that a lull does not cost a connection its prepared statements.
  idleTimeoutMillis: 60_000,
};

/** Every connection to one database. All of them share its address and TLS options, and close at shutdown. */
export class Connections implements OnApplicationShutdown {
  /** Logs in as the URL's own user. */
  readonly control: Pool;
  private readonly address: DatabaseAddress & PoolConfig;
  private readonly pools = new Set<Pool>();
  private readonly clients = new Set<DatabaseClient>();

  /** `options` apply to the control pool, and are the defaults of every other connection. */
  constructor(
    url: string,
    options: PoolConfig,
    private readonly log: Log,
  ) {
    this.address = { ...DEFAULTS, ...parseDatabaseUrl(url), ...options };
    const { ignored: parameters = [] } = this.address;
    if (parameters.length > 0) log.warn({ parameters }, 'A database URL has parameters that have no effect');
    this.control = this.createPool({});
  }

  /** A pool on the same database, usually for another login. Its owner may `end` it before shutdown. */
  createPool(options: PoolConfig): Pool {
    for (const old of this.pools) if (old.ending) this.pools.delete(old);
    const pool = new WatchedPool({ ...this.address, ...options });
    pool.on('error', (err) => {
      this.log.warn({ err }, 'An idle database connection broke');
    });
    pool.on('connect', (client) => {
      if (!(client instanceof DatabaseClient)) return;
      this.clients.add(client);
      client.once('end', () => this.clients.delete(client));
    });
    this.pools.add(pool);
    return pool;
  }

  /** A connection outside any pool, which its owner connects and ends. */
  createClient(options: ClientConfig = {}): DatabaseClient {
    return new DatabaseClient({ ...this.address, ...options });
  }

  async onApplicationShutdown(): Promise<void> {
    const open = [...this.pools].filter((pool) => !pool.ending);
    const clients = [...this.clients];
    const disconnected = clients.map((client) => new Promise((resolve) => client.once('end', resolve)));
    // `end` never settles while a client is checked out, so wait for the sockets instead.
    for (const pool of open) void pool.end();
    const abandonAll = (): Promise<unknown> => Promise.all(clients.map((client) => client.abandon()));
    const deadline = setTimeout(() => void abandonAll(), CLOSE_GRACE_MS);
    await Promise.all(disconnected);
    clearTimeout(deadline);
    // The process must last until what was abandoned has been stopped.
    await abandonAll();
  }
}

const CONTROL_POOL_SIZE = 5;

/** The connections to a database that holds projects. */
export function controlConnections(url: string, config: AppConfig, log: Log, options: PoolConfig = {}): Connections {
  return new Connections(
    url,
    { max: CONTROL_POOL_SIZE, connectionTimeoutMillis: config.poolTimeoutMs, ...options },
    log,
  );
}

/** Where to `LISTEN`, which takes a session that a transaction pooler does not give. */
export function directConnections(url: string | null | undefined, usual: Connections, log: Log): Connections {
  return url ? new Connections(url, {}, log) : usual;
}
