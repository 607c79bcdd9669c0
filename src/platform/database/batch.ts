import type { ClientBase, Connection, Submittable } from 'pg';
import { serialize } from 'pg-protocol';
import { afterReads, afterWork } from '@platform/concurrency';
import { directRows } from './database-client';
import { type BodyColumn, decodeInPlace, readRow, type TextRow } from './large-messages';
import type { RowTaker } from './message-gate';
import { type BoundValue, MessageWriter } from './message-writer';
import type { RowAllowance } from './row-allowance';
import { StatementCache } from './statement-cache';
import { isStatementFault, lostStatements } from './statement-faults';

export interface BoundStatement {
  readonly text: string;
  /** Equal names must mean equal texts. Without one, the statement is parsed each time. */
  readonly name?: string;
  readonly values?: readonly BoundValue[];
  /** For a write that returns nothing: its result is one row, with the count from its command tag. */
  readonly yieldsCount?: boolean;
  readonly body?: BodyColumn;
}

export interface BatchOptions {
  readonly allowance?: RowAllowance;
  /** Hears when this many statements are done. PostgreSQL would otherwise say nothing until all of them are. */
  readonly milestone?: { readonly after: number; readonly reached: () => void };
}

const EXECUTE = serialize.execute();
const FLUSH = serialize.flush();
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
class Batch implements Submittable, RowTaker {
  private readonly results: TextRow[][] = [];
  private rows: TextRow[] = [];
  private readonly parsed: { ready: boolean }[] = [];
  private cache: StatementCache | undefined;
  private decoding: Promise<unknown> | undefined;

  constructor(
    private readonly client: ClientBase,
    private readonly statements: readonly BoundStatement[],
    private readonly named: boolean,
    private readonly options: BatchOptions,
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
    if (this.options.allowance) directRows(this.client, this);

    let untilMilestone = this.options.milestone?.after ?? Infinity;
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
      if (--untilMilestone === 0) writer.add(FLUSH);
    }
    writer.add(SYNC);
    const bytes = writer.take();
    afterWork(() => connection.stream.writable && connection.stream.write(bytes));
  }

  admit(bytes: number, large: boolean): Promise<void> | undefined {
    return this.options.allowance?.admit(bytes, large ? this.statements[this.results.length]?.body : undefined);
  }

  takeLargeRow(content: Buffer): void {
    const column = this.statements[this.results.length]?.body;
    const row = readRow(content, column);
    this.rows.push(row);
    if (!row.body || !column?.encoding) return;
    const decoded = decodeInPlace(row.body, column.encoding).then((body) => Object.assign(row, { body }));
    this.decoding = Promise.all([this.decoding, decoded]);
  }

  handleDataRow({ fields }: { fields: TextRow }): void {
    this.rows.push(fields);
  }

  handleCommandComplete({ text }: { text: string }): void {
    if (this.statements[this.results.length]?.yieldsCount) this.rows.push([text.slice(text.lastIndexOf(' ') + 1)]);
    this.results.push(this.rows);
    this.rows = [];
    const { milestone } = this.options;
    if (this.results.length === milestone?.after) milestone.reached();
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
    const finish = (): void => this.resolve(this.results);
    if (this.decoding) this.decoding.then(finish, this.reject);
    else afterReads(finish);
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
  options: BatchOptions = {},
): Promise<TextRow[][]> {
  return new Promise((resolve, reject) => client.query(new Batch(client, statements, named, options, resolve, reject)));
}
