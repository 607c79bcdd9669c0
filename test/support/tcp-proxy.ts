import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { LISTENER_NAME } from '@platform/database/postgres-change-feed';

/** Stands between a client and PostgreSQL or Redis, to count what passes and to break the link. */
export class TcpProxy {
  /** How often a client spoke after hearing the server. The change feed's heartbeats do not count. Settable. */
  roundTrips = 0;
  /** How many clients have dialled. */
  connections = 0;
  /** The target's URL, with the proxy's address. */
  url = '';
  private readonly server = createServer({ noDelay: true }, (client) => this.accept(client));
  private readonly sockets = new Set<Socket>();
  private state: 'open' | 'frozen' | 'cut' = 'open';
  private delayMs = 0;

  /** A new `target` is for the connections that come after it, as when a name moves to another server. */
  constructor(public target: URL) {}

  async listen() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const { port } = this.server.address() as AddressInfo;
    this.url = Object.assign(new URL(this.target), { host: `127.0.0.1:${port}` }).href;
    return this;
  }

  /** The round trips made while `action` runs. */
  async count(action: () => PromiseLike<unknown>) {
    const before = this.roundTrips;
    await action();
    return this.roundTrips - before;
  }

  /** Breaks every connection, and refuses new ones until `restore`. */
  cut() {
    this.state = 'cut';
    for (const socket of this.sockets) socket.destroy();
  }

  /** Keeps connections open but passes nothing until `restore`. */
  freeze() {
    this.state = 'frozen';
    for (const socket of this.sockets) socket.pause();
  }

  /** Adds this much to every round trip. */
  delay(milliseconds: number) {
    this.delayMs = milliseconds;
  }

  restore() {
    this.state = 'open';
    for (const socket of this.sockets) socket.resume();
  }

  async close() {
    this.cut();
    await once(this.server.close(), 'close');
  }

  private accept(client: Socket) {
    this.connections++;
    if (this.state === 'cut') return void client.destroy();
    const upstream = connect({ host: this.target.hostname, port: Number(this.target.port || 5432), noDelay: true });
    let counted: boolean | undefined;
    let clientsTurn = true;
    client.on('data', (chunk) => {
      counted ??= !chunk.includes(LISTENER_NAME);
      if (clientsTurn && counted) this.roundTrips++;
      clientsTurn = false;
    });
    upstream.on('data', () => (clientsTurn = true));
    this.forward(client, upstream, () => 0);
    this.forward(upstream, client, () => this.delayMs);
  }

  private forward(from: Socket, to: Socket, delayMs: () => number) {
    let queue = Promise.resolve();
    const inTurn = (action: () => unknown) => {
      const due = delayMs() > 0 ? new Promise((resolve) => setTimeout(resolve, delayMs())) : undefined;
      queue = queue.then(() => due).then(() => void action());
    };
    this.sockets.add(from);
    from.on('data', (chunk) => inTurn(() => to.write(chunk)));
    from.on('error', () => undefined);
    from.on('close', () => {
      this.sockets.delete(from);
      inTurn(() => to.end());
    });
    if (this.state === 'frozen') from.pause();
  }
}

export function startProxy(targetUrl: string): Promise<TcpProxy> {
  return new TcpProxy(new URL(targetUrl)).listen();
}
