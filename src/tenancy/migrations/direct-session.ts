import { errors } from '@rowgate/errors';
import type { DatabaseClient } from '@platform/database';
import { type HostDatabase, oneRow, type Session } from '@tenancy/control';

async function backendOf(session: Session): Promise<number> {
  return (await oneRow<{ pid: number }>(session, 'select pg_backend_pid() as pid')).pid;
}

/** A connection outside the pools, for statements that cannot run in a transaction. */
export class DirectSession {
  private constructor(
    readonly client: DatabaseClient,
    private readonly backend: number,
  ) {}

  static async open(host: HostDatabase): Promise<DirectSession> {
    const client = host.direct.createClient();
    try {
      await client.connect();
      return new DirectSession(client, await backendOf(client));
    } catch (cause) {
      client.destroy();
      throw Object.assign(errors.databaseUnavailable(), { cause });
    }
  }

  /** Undefined unless it has a backend of its own. A pooler announces other process ids, or gives all clients the same. */
  async clientBeside(other: Session): Promise<DatabaseClient | undefined> {
    const isOwn = this.client.announcedPid === this.backend && this.backend !== (await backendOf(other));
    return isOwn ? this.client : undefined;
  }
}
