import type { Column } from '@rowgate/catalog';
import type { PlanContext } from './plan/context';
import { withDescendants } from './plan/missing-grants';
import type { InsertPlan, Plan, WritePlan } from './plan/plan';
import { type Statement, toStatement } from './sql/fragments';
import { bareWriteSql } from './sql/write';

/** A write that PostgreSQL rewrites by rules. It runs before the statement that yields the answer. */
export interface BareWrite {
  readonly statement: Statement;
  /** Whether its command tag tells how many rows were written. */
  readonly counted: boolean;
}

/** A column that an insert may leave to a sequence. */
export interface DrawnColumn {
  readonly table: string;
  readonly column: string;
  /** As an SQL literal. */
  readonly sequence: string;
  /** The unique indexes that hold it. Absent when a conflict is found in another table: a view's, or a partition. */
  readonly indexes?: readonly string[];
}

/** What the engine needs to run a write, and to explain its failure. */
export interface WriteFacts {
  readonly bareWrite?: BareWrite;
  readonly drawnColumns?: readonly DrawnColumn[];
}

const NEXT_VALUE = /^nextval\(('(?:[^']|'')+')::regclass\)$/;

function bareWrite(write: WritePlan): BareWrite {
  const counted = write.table.ruledWrites.some(({ command, counted }) => command === write.kind && counted);
  return { statement: toStatement(bareWriteSql(write)), counted };
}

function drawnColumns(context: PlanContext, { table, payload }: InsertPlan): DrawnColumn[] {
  const mayBeLeftOut = (column: Column): boolean => payload.missingDefault || !payload.columns.includes(column);
  return [...table.columns.values()].flatMap((column) => {
    const sequence = NEXT_VALUE.exec(column.defaultSql ?? '')?.[1];
    if (sequence === undefined || !mayBeLeftOut(column) || !context.allowsColumn('read', table, column.name)) return [];
    const holding = table.indexes.filter(({ unique, columns }) => unique && columns.includes(column.name));
    const indexes = table.kind === 'table' ? holding.map(({ name }) => name) : undefined;
    return [{ table: table.name, column: column.name, sequence, indexes }];
  });
}

export function writeFacts(context: PlanContext, { action, bare }: Plan): WriteFacts {
  if (!action || action.kind === 'call') return {};
  return {
    bareWrite: bare ? bareWrite(action) : undefined,
    drawnColumns: withDescendants(action).flatMap((one) => (one.kind === 'insert' ? drawnColumns(context, one) : [])),
  };
}
