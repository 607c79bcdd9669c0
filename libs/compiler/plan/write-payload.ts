import type { Payload, Slot } from '@rowgate/ast';
import type { Column, Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import { accessSlot, type TableAction, type WriteAction } from '../access';
import type { PlanContext } from './context';
import { datedRows } from './dates';
import type { PayloadPlan, WritePlan } from './plan';
import { planRule } from './row-rules';
import { openScope } from './select';
import { nearest } from './suggest';

export type WriteTarget = Pick<WritePlan, 'table' | 'target' | 'written' | 'check'>;

export function planTarget(context: PlanContext, action: TableAction, table: Table): WriteTarget {
  const target = context.use(action, table);
  const written = context.relation(table.name, { kind: 'action' }, table.columns, table, 'return');
  return { table, target, written, check: action === 'delete' ? [] : planRule(context, openScope, target, [action]) };
}

function unknownColumn(context: PlanContext, action: WriteAction, table: Table, name: string): Error {
  const writable = [...table.columns.keys()].filter((candidate) => context.may(action, table, candidate));
  return errors.writeColumnNotFound(table.name, name, nearest(name, writable));
}

/** A column that a write finds rows by, or works a value out from, and so reads. */
export function consultedColumn(context: PlanContext, action: WriteAction, table: Table, name: string): Column {
  const column = table.columns.get(name);
  if (column && context.allowsColumn('read', table, name)) return column;
  throw unknownColumn(context, action, table, name);
}

export function writtenColumn(context: PlanContext, action: WriteAction, table: Table, name: string): Column {
  const column = table.columns.get(name);
  if (column && context.allowsColumn(action, table, name)) return column;
  throw errors.columnNotWritable(action, table.name, consultedColumn(context, action, table, name).name);
}

export function planPresets(context: PlanContext, action: WriteAction, table: Table): Map<Column, Slot> {
  return new Map(
    context.env.access.presets?.(action, table).map(([name, slot]) => {
      const column = table.columns.get(name);
      if (!column) throw errors.ruleOutOfDate(table.name);
      return [column, accessSlot(slot)];
    }),
  );
}

/** `key` names the columns that only find a row. */
export function planPayload(
  context: PlanContext,
  action: WriteAction,
  table: Table,
  payload: Payload,
  key: readonly string[] = [],
): PayloadPlan {
  const given = payload.columns.map((name) =>
    (key.includes(name) ? consultedColumn : writtenColumn)(context, action, table, name),
  );
  const presets = planPresets(context, action, table);
  // A domain with a cast from JSON decides for itself what its input looks like.
  const read = given.filter((column) => !presets.has(column) && !column.type.fromJson);
  const form = datedRows(context, payload, read);
  return { ...payload, columns: [...new Set([...given, ...presets.keys()])], presets, form };
}
