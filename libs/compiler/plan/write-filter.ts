import type { Condition, Delete, Update } from '@rowgate/ast';
import type { Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import { pinnedColumn, planCondition } from './conditions';
import type { PlanContext } from './context';
import type { Predicate } from './plan';
import { behindRule, planRule } from './row-rules';
import { openScope } from './select';
import type { WriteTarget } from './write-payload';

/** A filter on a joined table's columns picks rows as deliberately as one on the table's own. */
function testsJoinedColumns(condition: Condition): boolean {
  if (condition.kind === 'not') return testsJoinedColumns(condition.condition);
  if (condition.kind === 'and' || condition.kind === 'or') return condition.conditions.some(testsJoinedColumns);
  return (
    condition.kind === 'related' && condition.where.some((one) => one.kind !== 'related' || testsJoinedColumns(one))
  );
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

/** Picks the rows that a read with the same filters and inner embeds would give. */
export function planFilter(
  context: PlanContext,
  { table, target }: WriteTarget,
  operation: Update | Delete,
): Predicate[] {
  const scope = openScope(context, target, operation.selection);
  const { items, where: conditions } = operation.selection;
  const where = [
    ...conditions.map((condition) => planCondition(scope, condition)),
    ...items.flatMap((item): Predicate[] =>
      item.kind === 'embed' && item.inner ? [{ kind: 'exists', select: scope.embed(item).select }] : [],
    ),
  ];
  const byKey = operation.kind === 'update' && operation.byKey !== undefined;
  const filtered = byKey || where.some(testsOwnColumns) || conditions.some(testsJoinedColumns);
  if (context.env.settings.requireFilter && !filtered) {
    throw errors.filterRequired(operation.kind, table.name);
  }
  // The number of rows that a filter matches tells what they hold.
  if (!context.env.access.allows('read', table) && !where.every((predicate) => picksByKey(table, predicate))) {
    throw errors.notPermitted('read', table.name, 'Without "read", rows can be picked by their primary key alone.');
  }
  const rule = planRule(context, openScope, target, ['read', operation.kind]);
  return [...rule, ...behindRule(context, rule, where)];
}
