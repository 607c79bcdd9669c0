import type { DatabaseClient } from '@platform/database';

const GOODBYE_MS = 1000;

/** A connection of one project's login, which knows whether it may be used again. */
export class LoginConnection {
  private usable = true;
  private readonly ended: Promise<void>;

  constructor(readonly client: DatabaseClient) {
    const spoil = (): void => {
      this.usable = false;
    };
    client.on('error', spoil);
    this.ended = new Promise<void>((resolve) => client.once('end', resolve)).then(spoil);
  }

  get reusable(): boolean {
    return this.usable && !this.client.interrupted;
  }

  /** Hangs up at once, which rolls back whatever is open. */
  destroy(): void {
    this.usable = false;
    this.client.destroy();
  }

  /** Resolves once the server has let go of the connection. */
  async close(): Promise<void> {
    const deadline = setTimeout(() => {
      this.destroy();
    }, GOODBYE_MS);
    void this.client.end();
    await this.ended;
    clearTimeout(deadline);
  }
}
