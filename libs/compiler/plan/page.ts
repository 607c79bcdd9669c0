import { type OrderTerm, type Selection, shortDigest, type Slot } from '@rowgate/ast';
import type { DataType } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import { resolveField } from './fields';
import type { PageKey, Predicate, SelectPlan } from './plan';
import type { Relation } from './relation';
import { tieBreakers } from './row-key';
import { behindRule } from './row-rules';

const MAX_TERMS = 16;

function spellingOf(type: DataType | undefined): PageKey['spelling'] {
  if (type?.base === 'float4' || type?.base === 'float8') return 'float';
  return type?.category === 'D' ? 'iso' : 'text';
}

/** Only a table enforces `not null`. A function that returns its rows does not. */
function mayBeNull({ source }: Relation, { field }: OrderTerm): boolean {
  if (source.kind !== 'table' || source.table.kind === 'foreign table' || field.path.length > 0) return true;
  return source.table.columns.get(field.name)?.nullable ?? true;
}

function planKey(context: PlanContext, relation: Relation, term: OrderTerm): PageKey {
  const { embed, field, descending } = term;
  if (embed !== undefined) throw errors.cannotPage("an order by an embed's column");
  if (field.distance) throw errors.cannotPage('an order by a distance', 'Use limit and offset.');
  const { value, type } = resolveField(context, relation, field, true);
  if (type?.category === 'C' || type?.category === 'P') throw errors.cannotPage(`an order by the row "${field.name}"`);
  // With no nulls to place, a plain index serves the order whatever the request says of them.
  const nulls = mayBeNull(relation, term) ? (term.nulls ?? (descending ? 'first' : 'last')) : undefined;
  return { value, descending, nulls, spelling: spellingOf(type) };
}

const isNull = ({ value }: PageKey): Predicate => ({ kind: 'is', left: value, truth: 'null' });

function compare({ value: left }: PageKey, operator: 'eq' | 'gt' | 'gte' | 'lt' | 'lte', value: Slot): Predicate {
  return { kind: 'compare', left, operator, value };
}

/** The ways in which one term can come after a value. */
function beyond(key: PageKey, value: Slot | null): Predicate[] {
  if (value === null) return key.nulls === 'first' ? [{ kind: 'not', predicate: isNull(key) }] : [];
  return [compare(key, key.descending ? 'lt' : 'gt', value), ...(key.nulls === 'last' ? [isNull(key)] : [])];
}

/**
 * After `a = 1` PostgreSQL drops `a` from the order, and may then walk the next term's own index and filter it. Two
 * bounds keep it on the index of the whole order. Only the last tied term gets them, since a B-tree scan cannot stop
 * early by a column that follows a range.
 */
function tied(key: PageKey, value: Slot | null, last: boolean): Predicate[] {
  if (value === null) return [isNull(key)];
  return last ? [compare(key, 'gte', value), compare(key, 'lte', value)] : [compare(key, 'eq', value)];
}

/** Splits the rows after a position into stretches that are each one range of an index on the order. */
function stretchesAfter(keys: readonly PageKey[], values: readonly (Slot | null)[]): Predicate[][] {
  const stretches = keys.flatMap((key, depth) => {
    const ties = keys.slice(0, depth).flatMap((one, index) => tied(one, values[index] ?? null, index === depth - 1));
    return beyond(key, values[depth] ?? null).map((step) => [...ties, step]);
  });
  return stretches.length > 0 ? stretches : [[{ kind: 'or', predicates: [] }]];
}

function completeOrder(context: PlanContext, select: SelectPlan, { order }: Selection): OrderTerm[] {
  const added = tieBreakers(context, select.from[0], select.order);
  if (!added && order.length === 0) {
    throw errors.cannotPage(
      'rows with no order and no key that you may read',
      'Order by columns that are unique together.',
    );
  }
  if (order.length > MAX_TERMS) throw errors.tooComplex('terms in the order of a cursor', MAX_TERMS);
  // In the last term's direction, so that one ascending index serves the order both ways.
  const descending = order.at(-1)?.descending ?? false;
  return [...order, ...(added ?? []).map((name) => ({ field: { name, path: [] }, descending }))];
}

/** Makes a read's or a function's select one page of its order, if the selection has a cursor. */
export function withPage(context: PlanContext, select: SelectPlan, selection: Selection): SelectPlan {
  if (!selection.cursor) return select;
  if (select.group || select.grouped || select.distinctOn || select.outputs.some((output) => output.aggregate)) {
    throw errors.cannotPage('aggregates or distinct rows');
  }
  if (select.offset !== undefined) throw errors.cannotPage('from an offset', 'Give the size of a page as limit alone.');

  const [relation] = select.from;
  const terms = completeOrder(context, select, selection);
  const keys = terms.map((term) => planKey(context, relation, term));
  const described = keys.map(({ descending, nulls }, index) => [terms[index]?.field, descending, nulls]);
  const ordering = shortDigest(JSON.stringify([context.schema, relation.name, described]));

  const { after } = selection.cursor;
  if (after && (after.ordering !== ordering || after.values.length !== keys.length)) throw errors.foreignCursor();
  const stretches = after
    ? stretchesAfter(keys, after.values).map((stretch) => behindRule(context, select.rule, stretch))
    : [[]];
  // Each stretch repeats the filters. The first page is charged for the most, so that no later one is refused.
  context.grow(context.size * keys.length);
  relation.anonymous = true;
  return { ...select, order: keys, page: { keys, stretches, ordering } };
}
