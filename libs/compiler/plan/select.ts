import type { Embed, Selection, SelectItem } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { pinnedColumn, planCondition } from './conditions';
import type { PlanContext } from './context';
import { attach, follow, type Origin } from './embeds';
import { resolveField } from './fields';
import { withGrouping } from './grouping';
import { planSort } from './order';
import { checkOutputNames } from './output-names';
import { planOutputs } from './outputs';
import type { Join, Output, Predicate, SelectPlan } from './plan';
import type { Relation } from './relation';
import { findRelationship, isToOne } from './relationships';
import { behindRule, planRule } from './row-rules';
import type { PlannedEmbed, Scope } from './scope';

/** PostgreSQL's own bound on a table's columns. */
const MAX_OUTPUTS = 1600;

/** A subquery costs PostgreSQL's planner far more than a filter does. */
const EMBED_SIZE = 10;

export function openScope(context: PlanContext, relation: Relation, selection: Selection, depth = 0): Scope {
  const planned = new Map<Embed, PlannedEmbed>();
  const embed = (item: Embed): PlannedEmbed => {
    const result = planned.get(item) ?? planEmbed(context, relation, item, depth + 1);
    planned.set(item, result);
    return result;
  };
  return { context, relation, selection, embed };
}

function planEmbed(context: PlanContext, parent: Relation, embed: Embed, depth: number): PlannedEmbed {
  const { maxEmbedDepth } = context.env;
  if (maxEmbedDepth !== null && depth > maxEmbedDepth) throw errors.embedTooDeep(maxEmbedDepth);
  if (embed.selection.cursor) throw errors.cannotPage('an embed', "Page the embed's table in a request of its own.");
  const relationship = findRelationship(context, parent, embed);
  const toOne = isToOne(relationship);
  const before = context.size;
  context.grow(EMBED_SIZE);
  const select = planSelect(context, follow(context, parent, relationship), embed.selection, depth);
  return { select: toOne ? select : withCap(context, select), toOne, size: context.size - before };
}

const askedBy = (item: SelectItem, outputs: readonly Output[]): Output[] =>
  outputs.map((output) => ({ ...output, items: [item, ...(output.items ?? [])] }));

export function planSelect(context: PlanContext, { from, links }: Origin, selection: Selection, depth = 0): SelectPlan {
  const scope = openScope(context, from[0], selection, depth);
  const outputs: Output[] = [];
  const [rule = [], junctionRule = []] = from.map((relation) => planRule(context, openScope, relation, ['read']));
  const filters: Predicate[] = [];
  const joins = { shown: new Map<Embed, Join>(), hidden: [] as Join[] };

  // A missing relationship is the larger fault, so it is reported before a missing column.
  for (const item of selection.items) if (item.kind === 'embed') scope.embed(item);
  for (const item of selection.items) {
    if (item.kind === 'embed') {
      const attachment = attach(scope, item);
      outputs.push(...askedBy(item, attachment.outputs));
      filters.push(...attachment.where);
      if (attachment.join) joins.shown.set(item, attachment.join);
    } else {
      outputs.push(...askedBy(item, planOutputs(scope, item)));
    }
    if (outputs.length > MAX_OUTPUTS) throw errors.tooComplex('columns in one select', MAX_OUTPUTS);
  }
  context.select(outputs.length);
  filters.push(...selection.where.map((condition) => planCondition(scope, condition)));
  const where = [...links, ...rule, ...junctionRule, ...behindRule(context, rule, filters)];
  const order = selection.order.map((term) => planSort(scope, joins, outputs, term));
  const group = selection.group?.map((field) => resolveField(context, from[0], field, true).value);
  const { limit, offset } = selection;
  const allJoins = [...joins.shown.values(), ...joins.hidden];
  const select = { from, outputs, joins: allJoins, where, rule, group, order, limit, offset };
  checkOutputNames(select);
  return withGrouping(scope, select);
}

function yieldsOneRow({ from: [{ source }], outputs, where, group }: SelectPlan): boolean {
  if (!group && outputs.length > 0 && outputs.every((output) => output.aggregate)) return true;
  const pinned = new Set(where.map(pinnedColumn));
  return source.kind === 'table' && source.table.uniqueKeys.some((key) => key.every((column) => pinned.has(column)));
}

/** Applies `maxRows`. A limit that is still there is within it, because `dropLimitsOver` ran first. */
export function withCap(context: PlanContext, select: SelectPlan): SelectPlan {
  const { maxRows } = context.env.settings;
  if (maxRows === null || select.limit !== undefined || yieldsOneRow(select)) return select;
  context.capsRows = true;
  return { ...select, cap: maxRows };
}
