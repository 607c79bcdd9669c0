import { errors } from '@rowgate/errors';
import type { ClientBase } from 'pg';
import {
  answersInterruption,
  type BoundStatement,
  checkReplicated,
  directRows,
  isConnectionLoss,
  runBatch,
} from '@platform/database';
import type { Holding } from '@platform/memory';
import type { ProjectLogin } from '@tenancy/projects';
import { LoginConnection } from '../pools/login-connection';

/** PostgreSQL's own timeout gets the first chance, because it spares the connection. */
const GRACE_MS = 500;
/** How long an interrupted commit, or a rollback, may take. */
const ENDING_MS = 3000;
const TERMINATION_MS = 2000;
/** Room for the protocol's own bytes, and for describing the widest statement. */
const PROTOCOL_BYTES = 512 * 1024;

/** A row is held as it came, as text, and in the answer. */
const ROW_WEIGHT = 3;

const BACKEND_PID: BoundStatement = { text: 'select pg_backend_pid()' };
/** Deferred triggers run now, while the deadline still holds. */
const CHECK_DEFERRED: BoundStatement = { text: 'set constraints all immediate' };
const DISCARD: BoundStatement = { text: 'discard all' };
const TERMINATE = `
  select pg_terminate_backend(pid, ${TERMINATION_MS}) from pg_stat_activity where pid = $1 and usename = session_user`;

export interface SessionPlan {
  /** `BEGIN` and the request's context. */
  readonly opening: readonly BoundStatement[];
  readonly end: 'commit' | 'rollback';
  readonly timeoutMs: number;
  readonly maxResultBytes: number;
  readonly holding?: Holding;
}

/** One transaction on a project's login, with limits kept from outside, where no SQL can lift them. */
export class GuardedSession {
  readonly client: ClientBase;
  readonly maxResultBytes: number;
  private bytesLeft = 0;
  private pid: string | null = null;
  private abortedBy?: Error;

  constructor(
    private readonly login: ProjectLogin,
    private readonly connection: LoginConnection,
    private readonly plan: SessionPlan,
  ) {
    this.client = connection.client;
    this.maxResultBytes = plan.maxResultBytes;
  }

  /** Leaves the connection either as new or destroyed. */
  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      const result = await this.guarded(work);
      await (this.plan.end === 'commit' ? this.commit() : this.end('rollback'));
      return result;
    } catch (error) {
      if (this.abortedBy) await Promise.all([this.terminate(), this.connection.client.abandon()]);
      else await this.end('rollback').catch(() => undefined);
      throw this.abortedBy ?? error;
    }
  }

  /** From now on the server may send one result's worth of bytes, and `extra`. */
  allowBytes(extra: number): void {
    this.bytesLeft = 3 * this.maxResultBytes + PROTOCOL_BYTES + extra;
  }

  /** Has the rows of the next statement wait for room in the instance's budget. */
  countRows(): void {
    let received = 0;
    directRows(this.client, { admit: (bytes) => this.plan.holding?.cover('answer', ROW_WEIGHT * (received += bytes)) });
  }

  abort(reason: Error): void {
    this.abortedBy ??= reason;
    this.connection.destroy();
  }

  private async guarded<Result>(work: () => Promise<Result>): Promise<Result> {
    const { opening, timeoutMs, maxResultBytes } = this.plan;
    const { stream } = this.connection.client.connection;
    // pg buffers a message whole, so one huge value or error has to be stopped at the socket.
    const meter = (chunk: Buffer): void => {
      this.bytesLeft -= chunk.length;
      if (this.bytesLeft < 0) this.abort(errors.sqlResultTooLarge(maxResultBytes));
    };
    const deadline = setTimeout(() => {
      const starved = this.connection.client.gate?.waiting ? this.plan.holding?.refusal() : undefined;
      this.abort(starved ?? errors.sqlTimeout(timeoutMs));
    }, timeoutMs + GRACE_MS);
    this.allowBytes(0);
    stream.on('data', meter);
    try {
      this.pid = (await runBatch(this.client, [...opening, BACKEND_PID], false)).at(-1)?.[0]?.[0] ?? null;
      const result = await work();
      await runBatch(this.client, [CHECK_DEFERRED], false);
      if (this.abortedBy) throw this.abortedBy;
      return result;
    } finally {
      stream.off('data', meter);
      clearTimeout(deadline);
    }
  }

  /** PostgreSQL does not time a commit, which may still run triggers or wait for a standby. */
  private async commit(): Promise<void> {
    const { client } = this.connection;
    const { timeoutMs } = this.plan;
    const deadline = setTimeout(() => void client.interrupt(), timeoutMs);
    try {
      await this.end('commit');
    } catch (cause) {
      if (isConnectionLoss(cause)) throw Object.assign(errors.outcomeUnknown(), { cause });
      checkReplicated(client);
      throw answersInterruption(client, cause) ? errors.sqlTimeout(timeoutMs) : cause;
    } finally {
      clearTimeout(deadline);
    }
    checkReplicated(client);
  }

  /** The reset shares the ending's Sync, so behind a transaction pooler it reaches the same server session. */
  private end(how: SessionPlan['end']): Promise<void> {
    return runOrDestroy(this.connection, [{ text: how }, DISCARD], this.plan.timeoutMs + ENDING_MS);
  }

  /** PL/pgSQL can catch a cancellation, and a busy backend does not notice a closed socket. Nothing catches this. */
  private async terminate(): Promise<void> {
    if (this.pid === null) return;
    let other: LoginConnection | undefined;
    try {
      other = new LoginConnection(await this.login.connect());
      await runOrDestroy(other, [{ text: TERMINATE, values: [this.pid] }], 2 * TERMINATION_MS);
    } catch (cause) {
      // With its socket gone the transaction can never commit, so the answer stays the same.
      Object.assign(this.abortedBy ?? {}, { cause });
    } finally {
      await other?.close();
    }
  }
}

async function runOrDestroy(connection: LoginConnection, statements: BoundStatement[], limitMs: number): Promise<void> {
  const deadline = setTimeout(() => {
    connection.destroy();
  }, limitMs);
  try {
    await runBatch(connection.client, statements, false);
  } catch (error) {
    connection.destroy();
    throw error;
  } finally {
    clearTimeout(deadline);
  }
}
