import { EventEmitter } from 'node:events';
import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, type ClientBase } from 'pg';
import type { DatabaseAddress } from '@platform/config';
import { requestCancel } from './cancel-request';
import { MessageGate } from './message-gate';
import { checkSession, guardLogin } from './server-demands';

const SSL_REQUEST = Buffer.from([0, 0, 0, 8, 4, 210, 22, 47]);

/** How long a backend has to obey a cancellation. */
const OBEY_MS = 500;
const TERMINATION_MS = 2000;
/** A pooler invents the process ids that it announces, and another server may have come to answer at this address. */
const TERMINATE = `
  select pg_terminate_backend(pid) from pg_catalog.pg_stat_activity
  where pid = $1 and pg_backend_pid() = $2 and usename = session_user
    and abs(extract(epoch from now() - backend_start) - $3) < 10`;

type Connected = (error: Error | null, client?: Client) => void;

/**
 * pg's client, with an error listener for life, and what libpq does for a URL's parameters and pg does not. It reads
 * through a gate, and leaves no statement running when its connection goes.
 */
export class DatabaseClient extends Client {
  /** pg's own. The flag is false while an answer is due, and unset until the login is complete. */
  declare readonly readyForQuery?: boolean;
  declare private readonly _activeQuery: object | null | undefined;
  declare private readonly processID: number | null;
  gate: MessageGate | undefined;
  /** A commit was interrupted while it waited for a synchronous standby. It stands on this server. */
  unreplicated = false;
  /** Private to the language, so that the password does not show when a client is printed. */
  readonly #address: DatabaseAddress;
  private loggedInAt = 0;
  private interruption: Promise<void> | undefined;

  constructor(address: DatabaseAddress = {}) {
    super(address);
    this.#address = address;
    if (address.demands) guardLogin(this.connection, address.demands);
    // Queries fail on their own. Unheard, the event would end the process while the client is out of its pool.
    this.on('error', () => undefined);
    this.once('connect', () => (this.loggedInAt = performance.now()));
    // A backend that works or waits does not notice a closed socket, and would commit whenever it was done.
    for (const event of ['error', 'end']) this.connection.prependListener(event, () => this.stopIfBusy());
    this.installGate();
  }

  /** A cancellation may still be on its way, so the session must serve nobody else. */
  get interrupted(): boolean {
    return this.interruption !== undefined;
  }

  /** The process id that the server gave at the login. */
  get announcedPid(): number | null {
    return this.processID;
  }

  override connect(): Promise<Client>;
  override connect(callback: ((error: Error) => void) | ((error: null, client: Client) => void)): void;
  override connect(callback?: unknown): Promise<Client> | undefined {
    const connecting = this.dial();
    if (!callback) return connecting;
    connecting.then((client) => {
      (callback as Connected)(null, client);
    }, callback as Connected);
    return undefined;
  }

  /** Drops the connection without the goodbye that a dead server would never acknowledge. */
  destroy(): void {
    this.connection.stream.destroy();
  }

  /** Cancels what the session is running. PL/pgSQL can catch that, so a backend that goes on is terminated. */
  interrupt(): Promise<void> {
    return (this.interruption ??= this.stopBackend());
  }

  /** Stops the backend before it drops the connection, since a pooler ignores the cancellations of a client that left. */
  async abandon(): Promise<void> {
    this.stopIfBusy();
    await this.interruption;
    this.destroy();
  }

  protected async dial(): Promise<Client> {
    const { tlsOptional, demands, connectionTimeoutMillis } = this.#address;
    if (tlsOptional) await this.negotiateTls();
    await super.connect();
    if (!demands?.session) return this;
    try {
      await checkSession(this, demands.session, connectionTimeoutMillis);
      return this;
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  private installGate(): void {
    const connection = this.connection as unknown as { attachListeners(source: EventEmitter): void };
    const attachParser = connection.attachListeners.bind(connection);
    connection.attachListeners = (socket: Duplex): void => {
      const passed = new EventEmitter();
      attachParser(passed);
      this.gate = new MessageGate(socket, (bytes) => passed.emit('data', bytes));
    };
  }

  private stopIfBusy(): void {
    if (this._activeQuery) void this.interrupt();
  }

  private async stopBackend(): Promise<void> {
    this.on('notice', ({ file }) => (this.unreplicated ||= file === 'syncrep.c'));
    // A request that arrives between two statements stops neither.
    for (let tries = 0; tries < 2; tries++) {
      if (!(await requestCancel(this))) return;
      if (!this.connection.stream.destroyed) await sleep(OBEY_MS);
      if (this.readyForQuery) return;
    }
    await this.terminateBackend();
  }

  private async terminateBackend(): Promise<void> {
    const other = new DatabaseClient(this.#address);
    // Its own statement is not worth a further connection.
    other.interruption = Promise.resolve();
    const deadline = setTimeout(() => other.destroy(), TERMINATION_MS);
    try {
      await other.connect();
      await other.query(TERMINATE, [this.processID, other.processID, (performance.now() - this.loggedInAt) / 1000]);
      await other.end();
    } catch {
      // The server takes no connection now, and the cancellations are all that can be done.
      other.destroy();
    } finally {
      clearTimeout(deadline);
    }
  }

  /** pg cannot go on after a refused TLS request, so a separate connection asks first. */
  private negotiateTls(): Promise<void> {
    return new Promise((resolve, reject) => {
      const probe = connect(this.port, this.host);
      // A connection timeout destroys the client's own socket.
      this.connection.stream.once('close', () => probe.destroy());
      probe.on('error', reject).on('close', () => {
        reject(new Error('Connection terminated unexpectedly'));
      });
      probe.once('data', (answer) => {
        if (answer.toString('latin1') === 'N')
          for (const part of [this, this.connection]) Object.assign(part, { ssl: false });
        resolve();
        probe.destroy();
      });
      probe.write(SSL_REQUEST);
    });
  }
}

/** Says who has the rows of the client's next query. */
export function directRows(client: Pick<ClientBase, 'query'>, taker: MessageGate['taker']): void {
  if (client instanceof DatabaseClient && client.gate) client.gate.taker = taker;
}
