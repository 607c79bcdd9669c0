import type { Change, Update } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import type { UpdatePlan } from './plan';
import { planFilter } from './write-filter';
import { consultedColumn, planPayload, type WriteTarget, writtenColumn } from './write-payload';

function planChange(
  context: PlanContext,
  { table, target }: WriteTarget,
  change: Change,
): UpdatePlan['changes'][number] {
  const column = writtenColumn(context, 'update', table, consultedColumn(context, 'update', table, change.column).name);
  const { base, category, name } = column.type;
  const suits = change.kind === 'merge' ? base === 'json' || base === 'jsonb' : category === 'N';
  if (!suits) throw errors.unchangeableColumn(change.kind, column.name, name);
  target.column(column.name);
  return { column, change };
}

export function planUpdate(context: PlanContext, base: WriteTarget, update: Update): UpdatePlan {
  const { table, target } = base;
  const { byKey, manyRows } = update;
  const primaryKey = context.primaryKey(table);
  const payload = planPayload(context, 'update', table, update.payload, byKey && primaryKey);
  if (manyRows && !byKey) {
    throw errors.invalidBody('An update takes one object, not several rows', 'For a value a row, use an upsert.');
  }
  if (byKey && primaryKey.length === 0) throw errors.rowsNeedKey('A bulk update', table.name, []);
  const key = byKey ? payload.columns.filter(({ name }) => primaryKey.includes(name)) : [];
  if (byKey && update.payload.columns.length > 0 && key.length < primaryKey.length) {
    throw errors.rowsNeedKey('A bulk update', table.name, primaryKey);
  }
  const preset = [...payload.presets.keys()].map((column) => column.name);
  const partial = byKey?.partial.filter((name) => !preset.includes(name)) ?? [];
  for (const name of [...key.map((column) => column.name), ...partial]) target.column(name);
  const changes = (update.changes ?? [])
    .map((change) => planChange(context, base, change))
    .filter(({ column }) => !payload.presets.has(column));
  const where = planFilter(context, base, update);
  const plan: UpdatePlan = { ...base, kind: 'update', payload, key, partial, changes, where };
  // An empty object asks for no change, and an empty array gives no key to match by. Presets must not make one.
  const idle = update.payload.columns.length === 0 && (byKey !== undefined || changes.length === 0);
  return idle ? { ...plan, payload: { ...payload, columns: [] }, key: [], changes: [] } : plan;
}
