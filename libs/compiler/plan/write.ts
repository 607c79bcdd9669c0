import type { Delete, Insert, Payload, Put, Update, Write } from '@rowgate/ast';
import type { Column, Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { TableAction } from '../access';
import { pinnedColumn, planCondition } from './conditions';
import type { PlanContext } from './context';
import type { InsertPlan, PayloadPlan, Plan, Predicate, WritePlan } from './plan';
import type { Relation } from './relation';
import { negotiate } from './representation';
import { openScope, planSelect } from './select';
import { nearest } from './suggest';

const ACTION_OF = { insert: 'create', put: 'create', update: 'update', delete: 'delete' } as const;

function writtenColumn(context: PlanContext, action: TableAction, table: Table, name: string): Column {
  const column = table.columns.get(name);
  if (column) return column;
  const writable = [...table.columns.keys()].filter((candidate) => context.may(action, table, candidate));
  throw errors.writeColumnNotFound(table.name, name, nearest(name, writable));
}

function planPayload(context: PlanContext, action: TableAction, table: Table, payload: Payload): PayloadPlan {
  return { ...payload, columns: payload.columns.map((name) => writtenColumn(context, action, table, name)) };
}

function planConflict(context: PlanContext, table: Table, { onConflict }: Insert): InsertPlan['onConflict'] {
  const columns =
    onConflict?.columns?.map((name) => writtenColumn(context, 'create', table, name).name) ?? table.primaryKey;
  if (!onConflict || columns.length === 0) return undefined;
  if (onConflict.action === 'merge') context.authorize('update', table);
  return { action: onConflict.action, columns };
}

function planPutKey(table: Table, { selection: { where } }: Put): InsertPlan['key'] {
  const key = where.flatMap((condition) => {
    if (condition.kind !== 'compare' || condition.operator !== 'eq' || condition.quantifier) return [];
    const column = table.columns.get(condition.field.name);
    return column && condition.field.path.length === 0 ? [{ column, value: condition.value }] : [];
  });
  const complete = table.primaryKey.every((name) => key.some(({ column }) => column.name === name));
  if (!complete || key.length === 0 || key.length !== where.length || key.length !== table.primaryKey.length) {
    throw errors.putNeedsKey(table.name, table.primaryKey);
  }
  return key;
}

function testsOwnColumns(predicate: Predicate): boolean {
  if (predicate.kind === 'not') return testsOwnColumns(predicate.predicate);
  if (predicate.kind === 'and' || predicate.kind === 'or') return predicate.predicates.some(testsOwnColumns);
  return predicate.kind !== 'exists';
}

function picksByKey(table: Table, predicate: Predicate): boolean {
  const column = pinnedColumn(predicate.kind === 'compare' ? { ...predicate, quantifier: undefined } : predicate);
  return column !== undefined && table.primaryKey.includes(column);
}

function planFilter(context: PlanContext, table: Table, target: Relation, operation: Update | Delete): Predicate[] {
  const scope = openScope(context, target, operation.selection);
  const where = operation.selection.where.map((condition) => planCondition(scope, condition));
  if (context.env.settings.requireFilter && !where.some(testsOwnColumns)) {
    throw errors.filterRequired(operation.kind, table.name);
  }
  // The number of rows that a filter matches tells what they hold.
  if (!context.env.access.allows('read', table) && !where.every((predicate) => picksByKey(table, predicate))) {
    throw errors.notPermitted('read', table.name, 'Without "read", rows can be picked by their primary key alone.');
  }
  return where;
}

function planAction(context: PlanContext, table: Table, operation: Write): WritePlan {
  const action = ACTION_OF[operation.kind];
  const target = context.use(action, table);
  const written = context.relation(table.name, { kind: 'action' }, table.columns, table);
  const base = { table, target, written };
  if (operation.kind === 'delete')
    return { ...base, kind: 'delete', where: planFilter(context, table, target, operation) };

  const key = operation.kind === 'put' ? planPutKey(table, operation) : undefined;
  const payload = planPayload(context, action, table, operation.payload);
  switch (operation.kind) {
    case 'insert':
      return { ...base, kind: 'insert', payload, onConflict: planConflict(context, table, operation) };
    case 'put':
      context.authorize('update', table);
      if (!key?.every(({ column }) => payload.columns.includes(column))) throw errors.putKeyMismatch();
      return { ...base, kind: 'insert', payload, onConflict: { action: 'merge', columns: table.primaryKey }, key };
    case 'update':
      if (operation.manyRows) {
        throw errors.invalidBody('An update takes one object, not several rows', 'For a value a row, use an upsert.');
      }
      return { ...base, kind: 'update', payload, where: planFilter(context, table, target, operation) };
  }
}

/** Without a stated wish, rows come back only where that cannot fail the write. */
function chooseContent(context: PlanContext, table: Table, { answer, selection }: Write): Plan['content'] {
  if (answer.content === 'key' && table.primaryKey.length === 0) return 'none';
  if (answer.content !== 'default') return answer.content;
  const columns = selection.items.some((item) => item.kind === 'all') ? [...table.columns.keys()] : [undefined];
  const readable = columns.every((column) => context.may('read', table, column));
  return context.env.settings.defaultReturn === 'representation' && readable ? 'rows' : 'none';
}

export function planWrite(context: PlanContext, operation: Write): Plan {
  const { answer, selection } = operation;
  const table = context.table(operation.name);
  const action = planAction(context, table, operation);
  if (!{ insert: table.insertable, update: table.updatable, delete: table.deletable }[action.kind]) {
    throw errors.notWritable(action.kind, table.name);
  }
  const representation = negotiate(context, answer, selection, { table });
  const content = chooseContent(context, table, operation);

  if (content !== 'none') context.authorize('read', table);
  if (content === 'key') for (const name of table.primaryKey) action.written.column(name);
  const origin = { from: [action.written], links: [] } as const;
  const select = content === 'rows' ? planSelect(context, origin, { ...selection, where: [] }) : undefined;
  return { action, select, representation, content, count: answer.count, readOnly: false };
}
