import type { Server, ServerResponse } from 'node:http';
import { Server as NetServer, type Socket } from 'node:net';
import { responseOn } from '@platform/http';

const IDLE_SWEEP_MS = 100;

function closeAfter(response: ServerResponse | null | undefined): void {
  if (response?.headersSent === false) response.setHeader('Connection', 'close');
}

/** Ends a server's connections without breaking an answer. Make it before the server listens. */
export class Drain {
  /** Each socket, with the bytes that had passed through it at the last sweep. */
  private readonly sockets = new Map<Socket, number>();

  constructor(private readonly server: Server) {
    server.on('connection', (socket) => {
      this.sockets.set(socket, -1);
      socket.once('close', () => this.sockets.delete(socket));
    });
  }

  /** Makes every answer from now on the last of its connection, so that clients move on by themselves. */
  endKeepAlive(): void {
    this.server.prependListener('request', (_request, response) => closeAfter(response));
    for (const socket of this.sockets.keys()) closeAfter(responseOn(socket));
  }

  /** Stops taking connections and waits for requests in flight. Past the timeout, it cuts them off. */
  async finish(timeoutMs: number): Promise<void> {
    this.closeIdle();
    const sweep = setInterval(() => this.closeIdle(), IDLE_SWEEP_MS);
    const deadline = setTimeout(() => this.server.closeAllConnections(), timeoutMs);
    // HTTP's own `close` takes a connection for idle while a slow client is still reading its answer.
    await new Promise((resolve) => NetServer.prototype.close.call(this.server, resolve));
    clearInterval(sweep);
    clearTimeout(deadline);
  }

  private closeIdle(): void {
    for (const [socket, before] of this.sockets) {
      const bytes = socket.bytesRead + socket.bytesWritten;
      if (bytes === before && !responseOn(socket)) socket.destroy();
      else this.sockets.set(socket, bytes);
    }
  }
}
