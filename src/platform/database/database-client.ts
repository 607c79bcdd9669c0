import { connect } from 'node:net';
import { Client } from 'pg';
import type { DatabaseAddress } from '@platform/config';
import { checkSession, guardLogin } from './server-demands';

const SSL_REQUEST = Buffer.from([0, 0, 0, 8, 4, 210, 22, 47]);

type Connected = (error: Error | null, client?: Client) => void;

/** pg's client, with an error listener for life, and what libpq does for a URL's parameters and pg does not. */
export class DatabaseClient extends Client {
  /** Private to the language, so that the password does not show when a client is printed. */
  readonly #address: DatabaseAddress;

  constructor(address: DatabaseAddress = {}) {
    super(address);
    this.#address = address;
    if (address.demands) guardLogin(this.connection, address.demands);
    // Queries fail on their own. Unheard, the event would end the process while the client is out of its pool.
    this.on('error', () => undefined);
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
