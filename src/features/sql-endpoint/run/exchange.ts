import { errors } from '@rowgate/errors';
import type { ClientBase, Connection, FieldDef, Submittable } from 'pg';
import { serialize } from 'pg-protocol';
import type { TextRow } from '@platform/database';

export interface Description {
  readonly parameterTypes: readonly number[];
  readonly fields: readonly FieldDef[];
}

interface Heard extends Description {
  /** PostgreSQL's own account of what ran, such as `INSERT 0 3`. */
  readonly tag: string;
}

/** One unnamed statement over the extended protocol, which refuses stacked statements and suits any pooler. */
class Exchange implements Submittable {
  private heard: Heard = { parameterTypes: [], fields: [], tag: '' };
  private connection?: Connection;

  constructor(
    private readonly messages: readonly Buffer[],
    private readonly onRow: (row: TextRow) => void,
    private readonly resolve: (heard: Heard) => void,
    private readonly reject: (error: Error) => void,
  ) {}

  // pg hands this message to no query.
  private readonly handleParameters = ({ dataTypeIDs }: { dataTypeIDs: number[] }): void => {
    // OIDs are unsigned, and pg reads these as signed.
    this.heard = { ...this.heard, parameterTypes: dataTypeIDs.map((oid) => oid >>> 0) };
  };

  submit(connection: Connection): void {
    this.connection = connection.on('parameterDescription', this.handleParameters);
    connection.stream.write(Buffer.concat([...this.messages, serialize.sync()]));
  }

  handleRowDescription({ fields }: { fields: FieldDef[] }): void {
    this.heard = { ...this.heard, fields };
  }

  handleDataRow({ fields }: { fields: TextRow }): void {
    this.onRow(fields);
  }

  handleCommandComplete({ text }: { text: string }): void {
    this.heard = { ...this.heard, tag: text };
  }

  handleEmptyQuery(): void {
    this.reject(errors.sqlNotOneStatement(0));
  }

  handleCopyData(): void {
    // Dropped: the command's tag gets it refused.
  }

  handleCopyInResponse(connection: Connection): void {
    connection.stream.write(Buffer.concat([serialize.copyFail('COPY is not allowed'), serialize.sync()]));
    this.reject(errors.sqlStatementRefused('COPY'));
  }

  handleError(error: Error): void {
    this.connection?.off('parameterDescription', this.handleParameters);
    this.reject(error);
  }

  handleReadyForQuery(): void {
    this.connection?.off('parameterDescription', this.handleParameters);
    this.resolve(this.heard);
  }
}

function exchange(client: ClientBase, messages: Buffer[], onRow: (row: TextRow) => void): Promise<Heard> {
  return new Promise((resolve, reject) => client.query(new Exchange(messages, onRow, resolve, reject)));
}

/** What a statement takes and yields, without running it. */
export function describe(client: ClientBase, text: string): Promise<Description> {
  return exchange(client, [serialize.parse({ text }), serialize.describe({ type: 'S' })], () => undefined);
}

export interface TypedStatement {
  readonly text: string;
  readonly types: readonly number[];
  readonly values: TextRow;
}

/** Runs a statement, hands over each row as it arrives, and gives the command's tag. */
export async function execute(
  client: ClientBase,
  { text, types, values }: TypedStatement,
  onRow: (row: TextRow) => void,
): Promise<string> {
  const messages = [
    serialize.parse({ text, types: [...types] }),
    serialize.bind({ values: [...values] }),
    serialize.execute(),
  ];
  return (await exchange(client, messages, onRow)).tag;
}
