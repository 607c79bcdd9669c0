import type { Change, Update } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import type { UpdatePlan } from './plan';
import { planFilter } from './write-filter';
import { planPayload, type WriteTarget, writtenColumn } from './write-payload';

function planChange(
  context: PlanContext,
  { table, target }: WriteTarget,
  change: Change,
): UpdatePlan['changes'][number] {
  const column = writtenColumn(context, 'update', table, change.column);
  const { base, category, name } = column.type;
  const suits = change.kind === 'merge' ? base === 'json' || base === 'jsonb' : category === 'N';
  if (!suits) throw errors.unchangeableColumn(change.kind, column.name, name);
  target.column(column.name);
  return { column, change };
}

export function planUpdate(context: PlanContext, base: WriteTarget, update: Update): UpdatePlan {
  const { table, target } = base;
  const { byKey, manyRows } = update;
  const payload = planPayload(context, 'update', table, update.payload);
  if (manyRows && !byKey) {
    throw errors.invalidBody('An update takes one object, not several rows', 'For a value a row, use an upsert.');
  }
  if (byKey && table.primaryKey.length === 0) throw errors.rowsNeedKey('A bulk update', table.name, []);
  const key = byKey ? payload.columns.filter(({ name }) => table.primaryKey.includes(name)) : [];
  if (byKey && payload.columns.length > 0 && key.length < table.primaryKey.length) {
    throw errors.rowsNeedKey('A bulk update', table.name, table.primaryKey);
  }
  const partial = byKey?.partial ?? [];
  for (const name of [...key.map((column) => column.name), ...partial]) target.column(name);
  const changes = (update.changes ?? []).map((change) => planChange(context, base, change));
  const where = planFilter(context, base, update);
  // An empty array gives no key to match by, and must change nothing.
  return { ...base, kind: 'update', payload, key, partial, changes: byKey && key.length === 0 ? [] : changes, where };
}
