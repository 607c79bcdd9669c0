import type { Insert, Put } from '@rowgate/ast';
import type { Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import type { ConflictPlan, InsertPlan } from './plan';
import { planPayload, type WriteTarget, writtenColumn } from './write-payload';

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

export function planConflict(context: PlanContext, table: Table, { onConflict }: Insert): ConflictPlan | undefined {
  const columns =
    onConflict?.columns?.map((name) => writtenColumn(context, 'create', table, name).name) ?? table.primaryKey;
  if (!onConflict || columns.length === 0) return undefined;
  if (onConflict.action === 'merge') context.authorize('update', table);
  return { action: onConflict.action, columns, predicates: partialPredicates(table, columns) };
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

export function planPut(context: PlanContext, base: WriteTarget, put: Put): InsertPlan {
  const { table } = base;
  const key = put.wholeRow ? undefined : planPutKey(table, put);
  const payload = planPayload(context, 'create', table, put.payload);
  context.authorize('update', table);
  const { primaryKey } = table;
  if (primaryKey.length === 0 || !primaryKey.every((name) => put.payload.columns.includes(name))) {
    throw put.wholeRow ? errors.rowsNeedKey('A put', table.name, primaryKey) : errors.putKeyMismatch();
  }
  // An identity is not drawn anew for a row that has one.
  const replaced = put.wholeRow
    ? [...table.columns.values()].filter((one) => payload.columns.includes(one) || !(one.generated || one.identity))
    : undefined;
  return { ...base, kind: 'insert', payload, onConflict: { action: 'merge', columns: primaryKey, replaced }, key };
}
