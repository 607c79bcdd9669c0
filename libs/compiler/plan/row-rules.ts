import { EVERYTHING, mapSlots, type Operator } from '@rowgate/ast';
import { accessSlot, type TableAction } from '../access';
import { planCondition } from './conditions';
import type { PlanContext } from './context';
import type { Expression, Predicate } from './plan';
import { Relation } from './relation';
import type { OpenScope } from './scope';

const PLAIN_OPERATORS = new Set<Operator>(['eq', 'neq', 'gt', 'gte', 'lt', 'lte', 'isdistinct']);
/** Booleans, dates, enums, numbers and strings. */
const PLAIN_CATEGORIES = new Set(['B', 'D', 'E', 'N', 'S']);

const TRUE: Predicate = { kind: 'and', predicates: [] };

function readsOtherRows(predicate: Predicate): boolean {
  if (predicate.kind === 'not') return readsOtherRows(predicate.predicate);
  if (predicate.kind === 'and' || predicate.kind === 'or') return predicate.predicates.some(readsOtherRows);
  return predicate.kind === 'exists';
}

/** What the caller's access asks of a relation's rows, for all of `actions`. */
export function planRule(
  context: PlanContext,
  openScope: OpenScope,
  relation: Relation,
  actions: readonly TableAction[],
): Predicate[] {
  const { alias, name, source, table } = relation;
  const { rows } = context.env.access;
  if (!rows || !table) return [];
  const distinct = new Map(actions.flatMap((action) => rows(action, table)).map((one) => [JSON.stringify(one), one]));
  if (distinct.size === 0) return [];
  const unhidden = new Relation(alias, name, source, table.columns, table);
  const scope = openScope(context, unhidden, EVERYTHING);
  const predicates = context.forRule(table, () =>
    mapSlots([...distinct.values()], accessSlot).map((condition) => planCondition(scope, condition)),
  );
  for (const column of unhidden.usedColumns) relation.column(column);
  // PostgreSQL would turn a bare `exists` into a join, and might build embeds for rows that the join has yet to drop.
  return predicates.map((one) => (readsOtherRows(one) ? { kind: 'guarded', guard: [one], predicate: TRUE } : one));
}

function hasPlainType(value: Expression): boolean {
  const type = value.kind === 'column' ? value.relation.attributes.get(value.name)?.type : undefined;
  return type !== undefined && (PLAIN_CATEGORIES.has(type.category) || type.base === 'uuid');
}

/** Whether no row's content can make it raise an error. A kind of predicate that is not known here can. */
function cannotFail(predicate: Predicate): boolean {
  if (predicate.kind === 'not') return cannotFail(predicate.predicate);
  if (predicate.kind === 'and' || predicate.kind === 'or') return predicate.predicates.every(cannotFail);
  if (predicate.kind === 'is') return predicate.left.kind === 'column';
  if (predicate.kind === 'compare') return PLAIN_OPERATORS.has(predicate.operator) && hasPlainType(predicate.left);
  return predicate.kind === 'link';
}

/**
 * PostgreSQL tests conditions in any order, and an error would tell of a row outside the rule. So a caller's predicate
 * that could fail waits for the rule. The others stay bare, where an index can serve them.
 */
export function behindRule(
  context: PlanContext,
  rule: readonly Predicate[],
  predicates: readonly Predicate[],
): readonly Predicate[] {
  const risky = rule.length === 0 ? [] : predicates.filter((predicate) => !cannotFail(predicate));
  if (risky.length === 0) return predicates;
  context.grow(rule.length);
  return [
    ...predicates.filter(cannotFail),
    { kind: 'guarded', guard: rule, predicate: { kind: 'and', predicates: risky } },
  ];
}

/** True of every group. A test of groups that has no aggregate in it would be moved among the tests of rows. */
export const ONCE_GROUPED: Predicate = {
  kind: 'not',
  predicate: { kind: 'is', left: { kind: 'aggregate', name: 'count', of: { kind: 'present' } }, truth: 'null' },
};
