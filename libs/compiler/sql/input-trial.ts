import type { Column } from '@rowgate/catalog';
import { sql } from 'kysely';
import type { PayloadPlan } from '../plan/plan';
import { fromCatalog, list, type Statement, toStatement } from './fragments';
import { asInput, castCuts, inputValue, payloadSql } from './write-payload';

/** The rows that a write reads from its body. */
export interface Input {
  readonly table: string;
  readonly payload: PayloadPlan;
}

/** Reads these columns from an array of rows, its one value, as the write would, and writes nothing. */
export function inputTrial({ payload: whole }: Input, columns: readonly Column[]): Statement {
  const payload = { ...whole, json: 0, shape: 'array', columns, missingDefault: false } as const;
  const values = columns.map((column) => {
    const value = inputValue(column, payload);
    const stored = payload.cells && castCuts(column) ? asInput(column, value) : value;
    return sql`count(${stored}::${fromCatalog(column.type.sql)})`;
  });
  return toStatement(sql`select ${list(values)} from ${payloadSql(payload)}`);
}
