import { type Client, type ClientBase, Connection } from 'pg';

const GIVE_UP_MS = 2000;

/** What pg has and its types leave out. */
interface Backend extends Pick<Client, 'host' | 'port'> {
  readonly processID: number;
  readonly secretKey: number;
  readonly connection: { readonly ssl: unknown; readonly sslNegotiation?: string };
}

interface RawConnection extends Connection {
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processID: number, secretKey: number): void;
}

/**
 * Asks the server to stop whatever the client's session is running, over a connection of its own with the same TLS.
 * It leaves the hanging up to the server, because PgBouncer drops the request of a client that has gone. Resolves with whether the
 * server was there to hear it.
 */
export function requestCancel(client: ClientBase): Promise<boolean> {
  const { host, port, processID, secretKey, connection: session } = client as unknown as Backend;
  const { ssl, sslNegotiation } = session;
  const connection = new Connection({ ssl, sslNegotiation } as object) as RawConnection;
  let heard = true;
  const hangUp = (): void => {
    heard = false;
    connection.stream.destroy();
  };
  const deadline = setTimeout(hangUp, GIVE_UP_MS).unref();
  // A server may hang up with a reset.
  connection.on('error', ({ code }: NodeJS.ErrnoException) => code === 'ECONNRESET' || hangUp());
  if (ssl && sslNegotiation !== 'direct') connection.on('connect', () => connection.requestSsl());
  connection.on(ssl ? 'sslconnect' : 'connect', () => connection.cancel(processID, secretKey));
  if (host.startsWith('/')) connection.connect(`${host}/.s.PGSQL.${port}`);
  else connection.connect(port, host);
  return new Promise((resolve) => {
    connection.once('end', () => {
      clearTimeout(deadline);
      resolve(heard);
    });
  });
}
