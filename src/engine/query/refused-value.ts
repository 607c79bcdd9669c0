import type { Column } from '@rowgate/catalog';
import { bindValues, FULL_ACCESS, type Input, inputTrial, type Statement } from '@rowgate/compiler';
import { ApiError } from '@rowgate/errors';
import { JsonReader, pace, type Paced } from '@rowgate/parsing';
import { DatabaseError } from 'pg';
import { type BoundStatement, resultsBefore } from '@platform/database';
import type { PreparedQuery } from './prepared-query';
import type { Trial } from './transaction/trial';

/** Into how many parts the suspect rows are cut for one round trip. */
const PARTS = 200;

const WHOLE_NUMBER_WITH_POINT = /(?:integer|smallint|bigint): "-?\d+\.\d*"$/;

/** A data exception, or a domain's constraint. */
const isAboutValue = ({ code, message }: ApiError): boolean =>
  code.startsWith('22') || (code.startsWith('23') && /\bdomain\b/.test(message));

interface Refusal {
  /** Which statement failed. */
  readonly index: number;
  readonly message: string;
}

function reading({ text, bindings }: Statement, rows: string): BoundStatement {
  return { text, values: bindValues(bindings, [rows], FULL_ACCESS) };
}

function* rowsOf(json: string): Paced<string[]> {
  const rows: string[] = [];
  yield* new JsonReader(json).items((row) => rows.push(row));
  return rows;
}

/** PostgreSQL names neither row nor column, so it is given ever fewer of them to read, until one value is left. */
class Search {
  constructor(
    private readonly input: Input,
    private readonly error: ApiError,
    private readonly send: (statements: BoundStatement[]) => Promise<Refusal | undefined>,
  ) {}

  async find(rows: readonly string[]): Promise<{ index: number; column: string; message: string } | undefined> {
    const { columns: all, presets } = this.input.payload;
    const columns = all.filter((column) => !presets.has(column));
    if (columns.length === 0) return undefined;
    let [start, end] = [0, rows.length];
    while (end - start > 1) {
      const size = Math.ceil((end - start) / PARTS);
      const refusal = await this.send(await pace(this.parts(columns, rows.slice(start, end), size)));
      if (!refusal) return undefined;
      start += refusal.index * size;
      end = Math.min(end, start + size);
    }
    return this.findInRow(columns, start, `[${rows[start] ?? ''}]`);
  }

  /** Halves the columns, since a statement for each would send the row as many times. */
  private async findInRow(columns: readonly Column[], index: number, row: string): ReturnType<Search['find']> {
    const middle = Math.ceil(columns.length / 2);
    const halves = [columns.slice(0, middle), columns.slice(middle)].filter((half) => half.length > 0);
    const refusal = await this.send(halves.map((half) => reading(inputTrial(this.input, half), row)));
    const [column, ...others] = (refusal && halves[refusal.index]) ?? [];
    if (!refusal || !column) return undefined;
    if (others.length > 0) return this.findInRow([column, ...others], index, row);
    // The write may have failed for another cause, such as a trigger, before it met this value.
    return this.error.message.endsWith(refusal.message)
      ? { index, column: column.name, message: refusal.message }
      : undefined;
  }

  private *parts(columns: readonly Column[], rows: readonly string[], size: number): Paced<BoundStatement[]> {
    const trial = inputTrial(this.input, columns);
    const statements: BoundStatement[] = [];
    for (let start = 0; start < rows.length; start += size) {
      statements.push(reading(trial, `[${rows.slice(start, start + size).join()}]`));
      yield;
    }
    return statements;
  }
}

async function firstRefusal(
  trial: Trial,
  prepared: PreparedQuery,
  statements: BoundStatement[],
): Promise<Refusal | undefined> {
  const error = await trial(prepared.needs, statements);
  const before = statements[0] && resultsBefore(error, statements[0]);
  return before && error instanceof DatabaseError ? { index: before.length, message: error.message } : undefined;
}

/** Adds the row and column to the error of a bulk write, if PostgreSQL refused a value of its body. */
export async function withPlaceOfValue(
  error: unknown,
  prepared: PreparedQuery | undefined,
  trial: Trial,
): Promise<unknown> {
  if (!prepared || !(error instanceof ApiError) || !isAboutValue(error)) return error;
  const { query, compiled } = await (prepared.reshaping?.settle() ?? Promise.resolve(prepared));
  for (const [depth, input] of compiled.inputs.entries()) {
    const json = query.values[input.payload.json];
    if (input.payload.shape !== 'array' || typeof json !== 'string') continue;
    const rows = await pace(rowsOf(json));
    const isBulk = rows.length > 1 || compiled.inputs.length > 1 || query.rowNumbers !== undefined;
    if (!isBulk || rows.length === 0) continue;
    const found = await new Search(input, error, (statements) => firstRefusal(trial, prepared, statements)).find(rows);
    if (!found) continue;

    const { index, column, message } = found;
    const row = query.rowNumbers?.[index] ?? index + 1;
    const table = depth === 0 ? undefined : input.table;
    const place = `Row ${row}${table ? ` of ${JSON.stringify(table)}` : ''}, column ${JSON.stringify(column)}`;
    const advice = WHOLE_NUMBER_WITH_POINT.test(message)
      ? 'Write a whole number with no decimal point, such as 3.'
      : null;
    return error.with({
      message: `${error.message.slice(0, -message.length)}${place}: ${message}`,
      details: error.text.details ?? { row, column, table },
      hint: error.text.hint ?? advice,
    });
  }
  return error;
}
