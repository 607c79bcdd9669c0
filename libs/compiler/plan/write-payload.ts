import type { Payload } from '@rowgate/ast';
import type { Column, Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { TableAction } from '../access';
import type { PlanContext } from './context';
import type { PayloadPlan, WritePlan } from './plan';
import { nearest } from './suggest';

export type WriteTarget = Pick<WritePlan, 'table' | 'target' | 'written'>;

export function planTarget(context: PlanContext, action: TableAction, table: Table): WriteTarget {
  const target = context.use(action, table);
  return { table, target, written: context.relation(table.name, { kind: 'action' }, table.columns, table) };
}

export function writtenColumn(context: PlanContext, action: TableAction, table: Table, name: string): Column {
  const column = table.columns.get(name);
  if (column) return column;
  const writable = [...table.columns.keys()].filter((candidate) => context.may(action, table, candidate));
  throw errors.writeColumnNotFound(table.name, name, nearest(name, writable));
}

export function planPayload(context: PlanContext, action: TableAction, table: Table, payload: Payload): PayloadPlan {
  return { ...payload, columns: payload.columns.map((name) => writtenColumn(context, action, table, name)) };
}
