import type { Insert, Put } from '@rowgate/ast';
import type { Column, Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import type { ConflictPlan, InsertPlan } from './plan';
import { planRule } from './row-rules';
import { openScope } from './select';
import { consultedColumn, planPayload, planPresets, type WriteTarget, writtenColumn } from './write-payload';

/** PostgreSQL considers a partial index only when the statement repeats its condition. */
function partialPredicates({ indexes }: Table, columns: readonly string[]): string[] {
  const wanted = new Set<string | null>(columns);
  const matching = indexes.filter(
    (index) =>
      index.unique &&
      index.valid &&
      index.columns.length === wanted.size &&
      index.columns.every((one) => wanted.has(one)),
  );
  const predicates = matching.flatMap(({ predicate }) => predicate ?? []);
  return predicates.length === matching.length ? predicates : [];
}

/** The update side of an upsert, held to all that an update is. `reset` columns go back to their defaults. */
function withMerge(
  context: PlanContext,
  insert: InsertPlan,
  conflict: ConflictPlan,
  reset: readonly Column[] = [],
): InsertPlan {
  const { table, target, payload } = insert;
  context.authorize('update', table);
  const presets = planPresets(context, 'update', table);
  const mayUpdate = ({ name }: Column): boolean => context.allowsColumn('update', table, name);
  const given = payload.columns
    .filter((column) => !payload.presets.has(column) && (mayUpdate(column) || !conflict.columns.includes(column.name)))
    .map(({ name }) => writtenColumn(context, 'update', table, name));
  const defaulted = reset.filter((column) => mayUpdate(column) && !payload.columns.includes(column));
  const replaced = [...given, ...defaulted].filter((column) => !presets.has(column));
  return {
    ...insert,
    check: planRule(context, openScope, target, ['create', 'update']),
    onConflict: { ...conflict, replaced, presets, check: planRule(context, openScope, target, ['read', 'update']) },
  };
}

export function planInsert(context: PlanContext, base: WriteTarget, { payload, onConflict }: Insert): InsertPlan {
  const { table } = base;
  const insert: InsertPlan = { ...base, kind: 'insert', payload: planPayload(context, 'create', table, payload) };
  const columns =
    onConflict?.columns?.map((name) => consultedColumn(context, 'create', table, name).name) ??
    context.primaryKey(table);
  if (!onConflict || columns.length === 0) return insert;
  const conflict = { action: onConflict.action, columns, predicates: partialPredicates(table, columns) };
  return conflict.action === 'merge' ? withMerge(context, insert, conflict) : { ...insert, onConflict: conflict };
}

function planPutKey(table: Table, primaryKey: readonly string[], { selection: { where } }: Put): InsertPlan['key'] {
  const key = where.flatMap((condition) => {
    if (condition.kind !== 'compare' || condition.operator !== 'eq' || condition.quantifier) return [];
    const column = table.columns.get(condition.field.name);
    return column && condition.field.path.length === 0 ? [{ column, value: condition.value }] : [];
  });
  const complete = primaryKey.every((name) => key.some(({ column }) => column.name === name));
  if (!complete || key.length === 0 || key.length !== where.length || key.length !== primaryKey.length) {
    throw errors.putNeedsKey(table.name, primaryKey);
  }
  return key;
}

export function planPut(context: PlanContext, base: WriteTarget, put: Put): InsertPlan {
  const { table } = base;
  const primaryKey = context.primaryKey(table);
  const key = put.wholeRow ? undefined : planPutKey(table, primaryKey, put);
  const payload = planPayload(context, 'create', table, put.payload);
  // An identity is not drawn anew for a row that has one.
  const reset = put.wholeRow ? [...table.columns.values()].filter((one) => !(one.generated || one.identity)) : [];
  const plan = withMerge(
    context,
    { ...base, kind: 'insert', payload, key },
    { action: 'merge', columns: primaryKey },
    reset,
  );
  if (primaryKey.length === 0 || !primaryKey.every((name) => payload.columns.some((column) => column.name === name))) {
    throw put.wholeRow ? errors.rowsNeedKey('A put', table.name, primaryKey) : errors.putKeyMismatch();
  }
  return plan;
}
