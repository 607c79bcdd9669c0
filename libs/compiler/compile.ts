import type { Count, Operation } from '@rowgate/ast';
import type { Routine } from '@rowgate/catalog';
import { type Footprint, footprintOf } from './footprint';
import type { Use } from './access';
import { planOperation } from './plan';
import { type Environment, PlanContext } from './plan/context';
import { type Grant, missingGrants, withDescendants } from './plan/missing-grants';
import type { Plan } from './plan/plan';
import { estimatesReveal } from './plan/statistics';
import { isBinary } from './sql/body';
import { type Sql, type Statement, toStatement } from './sql/fragments';
import type { Input } from './sql/input-trial';
import { estimateSql, resultColumns, type ResultField, statementSql } from './sql/statement';
import { nestedInsertSql } from './sql/write-nested';
import { type StreamStatements, streamStatements } from './sql/stream';
import { type TableUsage, usageOf } from './usage';
import { type WriteFacts, writeFacts } from './write-facts';

/** All that is needed to run one shape of request and to answer it. It keeps no catalog alive. */
export interface CompiledQuery extends WriteFacts {
  /** The levels of a nested insert, which run first. Each says whether its rows can be paired with their children. */
  readonly steps: readonly Statement[];
  readonly statement: Statement;
  /** The columns of the statement's one row. Empty when it yields a plan instead. */
  readonly fields: readonly ResultField[];
  /** An `EXPLAIN` that gives the planned count. */
  readonly estimate?: Statement;
  /** Another way to the same body, when the request asks for a stream and can have one. */
  readonly stream?: StreamStatements;
  readonly count?: Count;
  /** For a page: what its cursors carry to name their table and order. */
  readonly ordering?: string;
  readonly content: Plan['content'];
  readonly contentType: string;
  readonly binary: boolean;
  readonly singular: boolean;
  readonly explains: boolean;
  /** The planner's figures for it would tell of rows that the caller may not read. */
  readonly estimatesReveal: boolean;
  readonly readOnly: boolean;
  /** What its operators need to be set for the transaction. */
  readonly settings?: Readonly<Record<string, string>>;
  /** How an insert treats rows that exist. Absent when the table has no key to tell them by. */
  readonly onConflict?: 'merge' | 'ignore';
  readonly primaryKey: readonly string[];
  /** For finding a value that PostgreSQL has refused. */
  readonly inputs: readonly Input[];
  readonly routine?: Pick<Routine, 'settings'> & { readonly returnsVoid: boolean };
  /** A function or trigger that runs in it may set `response.headers` or `response.status`. */
  readonly maySetResponse: boolean;
  /** What it does to which tables and functions. Reading the table that it writes is part of the write. */
  readonly uses: readonly Use[];
  readonly missingGrants: readonly Grant[];
  readonly usage: readonly TableUsage[];
  readonly footprint: Footprint;
}

function needsEstimate({ action, count }: Plan, maxRows: number | null): boolean {
  if (action) return action.kind === 'call' && count === 'planned';
  return count === 'planned' || (count === 'estimated' && maxRows !== null);
}

/** Resolves an operation against the catalog, checks it against the caller's access, and writes its SQL. */
export function compile(operation: Operation, env: Environment): CompiledQuery {
  const context = new PlanContext(env, operation.schema);
  const plan = planOperation(context, operation);
  const { action, select, representation } = plan;
  const { maxRows } = env.settings;
  const columns = (
    Object.entries(resultColumns(plan, maxRows, context.capsRows)) as [ResultField, Sql | undefined][]
  ).filter((column): column is [ResultField, Sql] => column[1] !== undefined);
  const call = action?.kind === 'call' ? action : undefined;
  const write = action?.kind === 'call' ? undefined : action;

  return {
    steps: write?.kind === 'insert' && write.children ? nestedInsertSql(write).map(toStatement) : [],
    statement: toStatement(statementSql(plan, columns)),
    fields: representation.explain ? [] : columns.map(([field]) => field),
    estimate: select && needsEstimate(plan, maxRows) ? toStatement(estimateSql(plan, select)) : undefined,
    stream: streamStatements(plan, operation.answer),
    count: plan.count,
    ordering: select?.page?.ordering,
    content: plan.content,
    contentType: representation.contentType,
    binary: isBinary(representation.encoding),
    singular: representation.singular,
    explains: representation.explain !== undefined,
    estimatesReveal: estimatesReveal(context),
    readOnly: plan.readOnly,
    settings: context.databaseSettings,
    onConflict: write?.kind === 'insert' ? write.onConflict?.action : undefined,
    primaryKey: write ? context.primaryKey(write.table) : [],
    inputs: (write ? withDescendants(write) : []).flatMap((one) =>
      'payload' in one ? [{ table: one.table.name, payload: one.payload }] : [],
    ),
    routine: call && { settings: call.routine.settings, returnsVoid: call.routine.result.kind === 'void' },
    maySetResponse:
      env.preRequest ||
      (env.catalog.setsResponse && (!write || write.table.hasTriggers || write.table.kind !== 'table')),
    uses: context.uses.filter((use) => use.action !== 'read' || use.name !== write?.table.name),
    missingGrants: missingGrants(context, plan),
    usage: usageOf(plan),
    footprint: footprintOf(context, plan),
    ...writeFacts(context, plan),
  };
}
