import { Client, type Connection, type Submittable } from 'pg';
import { serialize } from 'pg-protocol';

let held: (() => void)[] = [];

/** As in Rowgate, a turn's writes leave together, since each may hand this core to the backend that it wakes. */
function writeAfterThisTurn(write: () => void): void {
  if (held.push(write) > 1) return;
  setImmediate(() => {
    const writes = held;
    held = [];
    for (const each of writes) each();
  });
}

/** Protocol messages that end in one Sync. The answer is the first value of the last row. */
export class Exchange implements Submittable {
  release: (() => void) | undefined;
  private value = '';

  constructor(
    private readonly messages: Buffer,
    private readonly done: (error: Error | null, value: string) => void,
  ) {}

  submit(connection: Connection): void {
    writeAfterThisTurn(() => connection.stream.write(this.messages));
  }

  handleDataRow({ fields }: { fields: string[] }): void {
    this.value = fields[0] ?? '';
  }

  handleCommandComplete(): void {
    // Only the end of the whole exchange matters.
  }

  handleError(error: Error): void {
    this.release?.();
    this.done(error, '');
  }

  handleReadyForQuery(): void {
    this.release?.();
    this.done(null, this.value);
  }
}

/** A fixed pool with no promises or timers, whose connections have every statement prepared. */
export async function openPool(
  url: string,
  size: number,
  statements: Readonly<Record<string, string>>,
  searchPath: string,
  role: string,
): Promise<(exchange: Exchange) => void> {
  const idle: Client[] = [];
  const waiting: Exchange[] = [];
  const run = (client: Client, exchange: Exchange): void => {
    exchange.release = () => {
      const next = waiting.shift();
      if (next) run(client, next);
      else idle.push(client);
    };
    client.query(exchange);
  };
  const parses = Object.entries(statements).map(([name, text]) => serialize.parse({ name, text }));
  const preparation = Buffer.concat([...parses, serialize.sync()]);
  while (idle.length < size) {
    const client = new Client(url);
    await client.connect();
    // Under the policy PostgreSQL expects few rows, and would read and sort them all rather than follow the index.
    await client.query('set enable_sort = off');
    await client.query(`begin; set local search_path = ${searchPath}; set local role ${role}`);
    await new Promise((resolve, reject) =>
      client.query(new Exchange(preparation, (error) => (error ? reject(error) : resolve(null)))),
    );
    await client.query('commit');
    idle.push(client);
  }
  return (exchange) => {
    const client = idle.pop();
    if (client) run(client, exchange);
    else waiting.push(exchange);
  };
}
