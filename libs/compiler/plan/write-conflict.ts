import type { Insert, Put, Selection } from '@rowgate/ast';
import type { Column, Index, Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import { withDates } from './dates';
import type { ConflictPlan, InsertPlan } from './plan';
import { planRule } from './row-rules';
import { openScope } from './select';
import { consultedColumn, planPayload, planPresets, type WriteTarget, writtenColumn } from './write-payload';

/** The unique indexes by which `on conflict` finds a row. */
function arbiters({ name, indexes }: Table, columns: readonly string[]): Index[] {
  const wanted = new Set<string | null>(columns);
  const matching = indexes.filter(
    (index) =>
      index.unique &&
      index.valid &&
      index.columns.length === wanted.size &&
      index.columns.every((one) => wanted.has(one)),
  );
  // Only a key declared `without overlaps` is unique by GiST.
  if (matching.length > 0 && matching.every(({ method }) => method === 'gist')) throw errors.periodKey(name, columns);
  return matching;
}

/** PostgreSQL considers a partial index only when the statement repeats its condition. */
function partialPredicates(matching: readonly Index[]): string[] {
  const predicates = matching.flatMap(({ predicate }) => predicate ?? []);
  return predicates.length === matching.length ? predicates : [];
}

/** A merge returns and counts a row only if it sets a column, so one with nothing to change sets one to itself. */
function columnToKeep(context: PlanContext, table: Table, key: readonly Column[]): Column | undefined {
  const settable = ({ name, generated, identity }: Column): boolean =>
    !generated &&
    identity !== 'always' &&
    context.may('update', table, name) &&
    context.env.privileges.has('select', table, name);
  return [...key, ...table.columns.values()].find(settable) ?? key[0];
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
  const key = payload.columns.filter(({ name }) => conflict.columns.includes(name));
  const given = payload.columns
    .filter((column) => !payload.presets.has(column) && !key.includes(column))
    .map(({ name }) => writtenColumn(context, 'update', table, name));
  const defaulted = reset.filter((column) => mayUpdate(column) && !payload.columns.includes(column));
  const replaced = [...given, ...defaulted].filter((column) => !presets.has(column));
  const kept = key.length > 0 && replaced.length + presets.size === 0 ? columnToKeep(context, table, key) : undefined;
  return {
    ...insert,
    check: planRule(context, openScope, target, ['create', 'update']),
    onConflict: {
      ...conflict,
      replaced,
      kept,
      presets,
      check: planRule(context, openScope, target, ['read', 'update']),
    },
  };
}

export function planInsert(context: PlanContext, base: WriteTarget, { payload, onConflict }: Insert): InsertPlan {
  const { table } = base;
  const insert: InsertPlan = { ...base, kind: 'insert', payload: planPayload(context, 'create', table, payload) };
  const columns =
    onConflict?.columns?.map((name) => consultedColumn(context, 'create', table, name).name) ??
    context.primaryKey(table);
  if (!onConflict || columns.length === 0) return insert;
  const conflict = { action: onConflict.action, columns, predicates: partialPredicates(arbiters(table, columns)) };
  return conflict.action === 'merge' ? withMerge(context, insert, conflict) : { ...insert, onConflict: conflict };
}

/** Whether an inner embed has a filter, which on a put could hide the row but not spare it. */
function filtersByEmbed({ items }: Selection): boolean {
  return items.some(
    (item) =>
      item.kind === 'embed' && item.inner && (item.selection.where.length > 0 || filtersByEmbed(item.selection)),
  );
}

function planPutKey(
  context: PlanContext,
  table: Table,
  primaryKey: readonly string[],
  { selection }: Put,
): InsertPlan['key'] {
  const { where } = selection;
  const key = where.flatMap((condition) => {
    if (condition.kind !== 'compare' || condition.operator !== 'eq' || condition.quantifier) return [];
    const column = table.columns.get(condition.field.name);
    if (!column || condition.field.path.length > 0) return [];
    return [{ column, value: condition.value, form: withDates(context, column, undefined) }];
  });
  const complete = primaryKey.every((name) => key.some(({ column }) => column.name === name));
  if (
    !complete ||
    key.length === 0 ||
    key.length !== where.length ||
    key.length !== primaryKey.length ||
    filtersByEmbed(selection)
  ) {
    throw errors.putNeedsKey(table.name, primaryKey);
  }
  return key;
}

export function planPut(context: PlanContext, base: WriteTarget, put: Put): InsertPlan {
  const { table } = base;
  const primaryKey = context.primaryKey(table);
  const key = put.wholeRow ? undefined : planPutKey(context, table, primaryKey, put);
  const payload = planPayload(context, 'create', table, put.payload);
  // An identity is not drawn anew for a row that has one.
  const reset = put.wholeRow ? [...table.columns.values()].filter((one) => !(one.generated || one.identity)) : [];
  const plan = withMerge(
    context,
    { ...base, kind: 'insert', payload, key },
    { action: 'merge', columns: primaryKey, predicates: partialPredicates(arbiters(table, primaryKey)) },
    reset,
  );
  if (primaryKey.length === 0 || !primaryKey.every((name) => payload.columns.some((column) => column.name === name))) {
    throw put.wholeRow ? errors.rowsNeedKey('A put', table.name, primaryKey) : errors.putKeyMismatch();
  }
  return plan;
}
