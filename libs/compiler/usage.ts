import type { Operator } from '@rowgate/ast';
import type { TableKind } from '@rowgate/catalog';
import type { Plan, Predicate, SelectPlan, Sort } from './plan/plan';
import type { ColumnReference, Relation } from './plan/relation';

/**
 * - `equal` and `range` narrow the whole read, so they can share an index.
 * - `alone` can use a B-tree of its own: `is null`, and the members of an `or`.
 * - `scan` can use no index: `neq`, and anything negated.
 */
export type FilterKind = 'equal' | 'range' | 'alone' | 'contains' | 'pattern' | 'text' | 'scan';

export interface FilterUsage {
  readonly column: string;
  readonly kind: FilterKind;
  /** Of a full-text search that names one. */
  readonly language?: string;
}

export interface SortUsage extends Omit<Sort, 'value'> {
  readonly column: string;
  /** Every term before it is a column too, so an index can give this order. */
  readonly indexable: boolean;
}

/** The columns by which a read finds and sorts the rows of one use of a table. */
export interface TableUsage {
  readonly table: string;
  readonly filters: FilterUsage[];
  readonly order: SortUsage[];
  /** The key by which an embed finds these rows from their parent. */
  readonly parentKey: string[];
  /** Keys that a required embed lets PostgreSQL follow the other way, to these rows. */
  readonly otherKeys: string[][];
}

const INDEXABLE_TABLES = new Set<TableKind>(['table', 'partitioned table', 'materialized view']);
const BOUNDS = new Set<Operator>(['gt', 'gte', 'lt', 'lte']);
const PATTERNS = new Set<Operator>(['like', 'ilike', 'match', 'imatch']);
const CONTAINMENTS = new Set<Operator>(['cs', 'cd', 'ov', 'sl', 'sr', 'nxr', 'nxl', 'adj']);

/** Where a predicate stands: among those that must all hold, in an `or`, or under a `not`. */
type Position = 'all' | 'any' | 'negated';
type Filter = Extract<Predicate, { kind: 'compare' | 'is' | 'search' }>;

function kindOf(filter: Filter, { relation, name }: ColumnReference): FilterKind {
  if (filter.kind === 'search') return 'text';
  if (filter.kind === 'is') return filter.truth === 'true' || filter.truth === 'false' ? 'equal' : 'alone';
  const { operator, quantifier } = filter;
  if (quantifier === 'all') return 'scan';
  if (operator === 'eq') return quantifier ? 'range' : 'equal';
  if (BOUNDS.has(operator)) return 'range';
  if (PATTERNS.has(operator)) return 'pattern';
  // GIN finds the documents that contain a value, but not those that it contains.
  if (operator === 'cd' && relation.attributes.get(name)?.type.base === 'jsonb') return 'scan';
  return CONTAINMENTS.has(operator) ? 'contains' : 'scan';
}

/** Passes over what it does not know: a new kind of expression or predicate counts for nothing. */
class UsageWalk {
  readonly tables = new Map<Relation, TableUsage>();
  /** An embed's select can be shown, filtered by and sorted by, with the same conditions each time. */
  private readonly seen = new Set<SelectPlan['where']>();

  select(select: SelectPlan, required: boolean): void {
    if (required) this.links(select, 'required');
    if (this.seen.has(select.where)) return;
    this.seen.add(select.where);
    this.links(select, 'parent');
    for (const predicate of select.where) this.predicate(predicate, 'all');
    this.order(select);
    for (const join of select.joins) this.select(join.select, join.required);
    for (const { value } of select.outputs) if (value.kind === 'embedded-array') this.select(value.select, false);
  }

  private links({ from, where }: SelectPlan, side: 'parent' | 'required'): void {
    const keys = new Map<TableUsage, string[]>();
    for (const link of where) {
      if (link.kind !== 'link' || link.overlaps || link.left.kind !== 'column' || link.right.kind !== 'column')
        continue;
      const toParent = !from.includes(link.right.relation);
      if (side === 'parent') {
        if (toParent) this.usageOf(link.left)?.parentKey.push(link.left.name);
        continue;
      }
      const column = toParent ? link.right : link.left;
      const usage = this.usageOf(column);
      if (usage) keys.set(usage, [...(keys.get(usage) ?? []), column.name]);
    }
    for (const [usage, key] of keys) usage.otherKeys.push(key);
  }

  private predicate(predicate: Predicate, position: Position): void {
    if (predicate.kind === 'not') this.predicate(predicate.predicate, 'negated');
    else if (predicate.kind === 'guarded') this.predicate(predicate.predicate, 'negated');
    else if (predicate.kind === 'exists') this.select(predicate.select, position === 'all');
    else if (predicate.kind === 'and' || predicate.kind === 'or') {
      const inner = predicate.kind === 'or' && position === 'all' ? 'any' : position;
      for (const member of predicate.predicates) this.predicate(member, inner);
    } else if (predicate.kind === 'compare' || predicate.kind === 'is' || predicate.kind === 'search') {
      this.filter(predicate, position);
    }
  }

  private filter(filter: Filter, position: Position): void {
    if (filter.left.kind !== 'column') return;
    let kind = position === 'negated' ? 'scan' : kindOf(filter, filter.left);
    if (position === 'any' && (kind === 'equal' || kind === 'range')) kind = 'alone';
    const language = filter.kind === 'search' ? filter.language : undefined;
    this.usageOf(filter.left)?.filters.push({ column: filter.left.name, kind, language });
  }

  private order({ order }: SelectPlan): void {
    let indexable = true;
    for (const { value, descending, nulls } of order) {
      if (value.kind === 'column')
        this.usageOf(value)?.order.push({ column: value.name, descending, nulls, indexable });
      else indexable = false;
    }
  }

  private usageOf({ relation }: ColumnReference): TableUsage | undefined {
    const { source } = relation;
    if (source.kind !== 'table' || !INDEXABLE_TABLES.has(source.table.kind)) return undefined;
    let usage = this.tables.get(relation);
    if (!usage) {
      usage = { table: source.table.name, filters: [], order: [], parentKey: [], otherKeys: [] };
      this.tables.set(relation, usage);
    }
    return usage;
  }
}

/** What a read filters, sorts and joins by, in the tables that can have an index. Empty for a write. */
export function usageOf({ select, readOnly }: Plan): readonly TableUsage[] {
  const walk = new UsageWalk();
  if (select && readOnly) walk.select(select, false);
  return [...walk.tables.values()];
}
