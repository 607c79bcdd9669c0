import type { Pool, PoolClient } from 'pg';
import { Connections, DatabaseClient } from '@platform/database';
import type { Log } from '@platform/observability';
import type { HostDatabase } from '@tenancy/control';

const PROBE_EVERY_MS = 100;
const TIMEOUT_MS = 3000;

// The insert position covers asynchronous commits. On an empty page it points past the header, where no replay ends.
const PRIMARY_POSITION = `
  select current_database() as database,
         ('x' || left(pg_walfile_name(pg_current_wal_lsn()), 8))::bit(32)::int as timeline,
         lsn - case when lsn % pg_size_bytes(current_setting('wal_segment_size')) = 40 then 40
                    when lsn % current_setting('wal_block_size')::int = 24 then 24 else 0 end as position
  from pg_wal_lsn_diff(pg_current_wal_insert_lsn(), '0/0') lsn`;

// Only the control file tells a login without rights the timeline. It trails replay, which errs on the safe side.
const REPLAY_POSITION = `
  select current_database() as database, pg_last_wal_replay_lsn() - '0/0' as position,
         greatest(timeline_id, min_recovery_end_timeline) as timeline
  from pg_control_checkpoint(), pg_control_recovery() where pg_is_in_recovery()`;

interface Position {
  readonly database: string;
  /** A promotion starts a new one. Positions on two of them cannot be compared. */
  readonly timeline: number;
  readonly position: string;
}

/** A streaming replica, and how far it is known to have come. It is probed only while reads ask for it. */
export class Replica {
  readonly pool: Pool;
  /** It has everything that the primary had committed at this `performance.now()`. */
  freshAsOf = -Infinity;
  private readonly connections: Connections;
  private readonly busy = new Set<PoolClient>();
  /** Recent positions of the primary, oldest first, each with a time from before it was read. */
  private samples: { readonly at: number; readonly timeline: number; readonly position: bigint }[] = [];
  private nextProbeAt = 0;
  private failing = false;

  constructor(
    url: string,
    private readonly primary: HostDatabase,
    private readonly limits: { readonly poolSize: number; readonly replicaMaxLagMs: number },
    private readonly log: Log,
  ) {
    // The authenticator's name is random, so a server that accepts it is a copy of this primary.
    const { authenticator: user, authenticatorPassword: password } = primary.installation;
    this.connections = new Connections(url, { user, password, max: 1, connectionTimeoutMillis: TIMEOUT_MS }, log);
    this.pool = this.connections.createPool({ max: limits.poolSize });
    this.pool.on('acquire', (client) => this.busy.add(client)).on('release', (_, client) => this.busy.delete(client));
  }

  /** Starts a probe if one is due, and does not wait for it. */
  watch(now: number): void {
    if (now < this.nextProbeAt) return;
    this.nextProbeAt = Infinity;
    void this.probe().finally(() => (this.nextProbeAt = performance.now() + PROBE_EVERY_MS));
  }

  close(): Promise<void> {
    return this.connections.onApplicationShutdown();
  }

  private async probe(): Promise<void> {
    const at = performance.now();
    const written = await ask(this.primary.connections.control, PRIMARY_POSITION).catch(() => undefined);
    if (!written) return;
    const { timeline } = written;
    const oldest = at - this.limits.replicaMaxLagMs;
    this.samples = this.samples.filter((sample) => sample.at > oldest && sample.timeline === timeline);
    this.samples.push({ at, timeline, position: BigInt(written.position) });
    try {
      const replayed = await ask(this.connections.control, REPLAY_POSITION);
      if (replayed?.database !== written.database) throw new Error('It is not a standby of the same database');
      if (replayed.timeline !== timeline) {
        throw new Error(`It is on timeline ${replayed.timeline}, and the primary on ${timeline}`);
      }
      this.freshAsOf = this.samples.findLast(({ position }) => position <= BigInt(replayed.position))?.at ?? -Infinity;
      this.failing = false;
    } catch (err) {
      if (!this.failing) this.log.warn({ err }, 'A replica cannot be used; its reads go elsewhere');
      this.failing = true;
      this.freshAsOf = -Infinity;
      // Reads that hang on a frozen server fail now, and run again on the primary.
      for (const client of this.busy) if (client instanceof DatabaseClient) client.destroy();
    }
  }
}

async function ask(pool: Pool, text: string): Promise<Position | undefined> {
  const query = { text, query_timeout: TIMEOUT_MS };
  return (await pool.query<Position>(query)).rows[0];
}
