import type { ClientBase, Connection, Submittable } from 'pg';
import { serialize } from 'pg-protocol';
import { afterReads, afterWork } from '@platform/concurrency';
import { type BoundValue, MessageWriter } from './message-writer';
import { StatementCache } from './statement-cache';
import { isStatementFault, lostStatements } from './statement-faults';

export interface BoundStatement {
  readonly text: string;
  /** Equal names must mean equal texts. Without one, the statement is parsed each time. */
  readonly name?: string;
  readonly values?: readonly BoundValue[];
  /** For a write that returns nothing: its result is one row, with the count from its command tag. */
  readonly yieldsCount?: boolean;
}

/** Values in PostgreSQL's text form, unconverted. */
export type TextRow = readonly (string | null)[];

const EXECUTE = serialize.execute();
const SYNC = serialize.sync();

/** A batch is written in one go, so one writer serves every connection. */
const writer = new MessageWriter();
const caches = new WeakMap<Connection, StatementCache>();

export interface BatchFailure {
  readonly statements: readonly BoundStatement[];
  /** Of the statements that were complete. */
  readonly results: TextRow[][];
  /** The statement at fault was a prepared one that had worked before. */
  readonly warm: boolean;
}

const failures = new WeakMap<object, BatchFailure>();

export const batchFailure = (error: unknown): BatchFailure | undefined => failures.get(error as object);

export const isWornOut = (connection: Connection): boolean => caches.get(connection)?.wornOut === true;

const close = (name: string): Buffer => serialize.close({ type: 'S', name });

/** Statements that leave in one write and end in one Sync, so that they cost one round trip and fail together. */
class Batch implements Submittable {
  private readonly results: TextRow[][] = [];
  private rows: TextRow[] = [];
  private readonly parsed: { ready: boolean }[] = [];
  private cache: StatementCache | undefined;

  constructor(
    private readonly statements: readonly BoundStatement[],
    private readonly named: boolean,
    private readonly resolve: (results: TextRow[][]) => void,
    private readonly reject: (error: Error) => void,
  ) {}

  submit(connection: Connection): void {
    let cache = caches.get(connection);
    if (!cache) caches.set(connection, (cache = new StatementCache()));
    this.cache = cache;
    // Whatever a batch that threw midway left behind must never reach another caller's connection.
    writer.clear();
    for (const name of cache.takeEvicted()) writer.add(close(name));

    for (const { text, name, values } of this.statements) {
      const statement = this.named ? name : undefined;
      if (statement === undefined) {
        writer.add(serialize.parse({ text }));
      } else {
        const entry = cache.use(statement, text);
        if (!entry.ready) {
          writer.add(close(statement));
          writer.add(serialize.parse({ name: statement, text }));
          this.parsed.push(entry);
        }
      }
      writer.bind(statement ?? '', values ?? []);
      writer.add(EXECUTE);
    }
    writer.add(SYNC);
    const bytes = writer.take();
    afterWork(() => connection.stream.writable && connection.stream.write(bytes));
  }

  handleDataRow({ fields }: { fields: TextRow }): void {
    this.rows.push(fields);
  }

  handleCommandComplete({ text }: { text: string }): void {
    if (this.statements[this.results.length]?.yieldsCount) this.rows.push([text.slice(text.lastIndexOf(' ') + 1)]);
    this.results.push(this.rows);
    this.rows = [];
  }

  handleError(error: Error): void {
    const { statements, results, cache } = this;
    const name = this.named ? statements[results.length]?.name : undefined;
    const warm = name !== undefined && isStatementFault(error) && cache?.distrust(name) === true;
    if (lostStatements(error)) cache?.distrustAll();
    failures.set(error, { statements, results, warm });
    this.reject(error);
  }

  handleReadyForQuery(): void {
    for (const entry of this.parsed) entry.ready = true;
    afterReads(() => this.resolve(this.results));
  }
}

/** What a failed batch had answered, from the statement `first` on. Undefined when it failed before reaching that. */
export function resultsBefore(error: unknown, first: BoundStatement): TextRow[][] | undefined {
  const failure = batchFailure(error);
  const start = failure?.statements.indexOf(first) ?? -1;
  return failure && start >= 0 && start <= failure.results.length ? failure.results.slice(start) : undefined;
}

/** Gives each statement's rows. After a failure the connection is still inside whatever transaction had begun. */
export function runBatch(
  client: ClientBase,
  statements: readonly BoundStatement[],
  named: boolean,
): Promise<TextRow[][]> {
  return new Promise((resolve, reject) => client.query(new Batch(statements, named, resolve, reject)));
}
