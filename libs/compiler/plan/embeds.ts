import { type Embed, embedName } from '@rowgate/ast';
import type { ColumnPair, Relationship } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import type { Join, Output, Predicate, SelectPlan } from './plan';
import type { Relation } from './relation';
import type { Scope } from './scope';

/** The relations that an embed reads, and the conditions that tie them to its parent. */
export interface Origin {
  readonly from: SelectPlan['from'];
  readonly links: readonly Predicate[];
}

function link(here: Relation, there: Relation, pairs: readonly ColumnPair[]): Predicate[] {
  return pairs.map(([left, right, period]) => ({
    kind: 'link',
    left: there.column(right),
    right: here.column(left),
    overlaps: period !== undefined,
  }));
}

export function follow(context: PlanContext, parent: Relation, relationship: Relationship): Origin {
  if (relationship.kind === 'computed') {
    const { routine, target } = relationship;
    context.authorizeCall(routine);
    return { from: [context.use('read', target, { kind: 'function', routine, parent: parent.wholeRow() })], links: [] };
  }
  const target = context.use('read', relationship.target);
  if (relationship.kind !== 'many-to-many')
    return { from: [target], links: link(parent, target, relationship.columns) };

  const junction = context.use('read', relationship.junction);
  context.junctions.add(junction);
  const links = [
    ...link(parent, junction, relationship.columns),
    ...link(target, junction, relationship.targetColumns),
  ];
  return { from: [target, junction], links };
}

/** What one embed adds to its parent's select. */
export interface Attachment {
  readonly outputs: readonly Output[];
  readonly join?: Join;
  readonly where: readonly Predicate[];
}

/** A to-one spread hands its aggregates up unevaluated, to be computed over the parent's rows. */
function spreadOne(alias: string, select: SelectPlan, required: boolean): Attachment {
  if (select.grouped || select.distinctOn) {
    throw errors.misplacedGrouping('distinct or having', 'inside a to-one spread', 'Apply it to the parent.');
  }
  const bare = select.outputs.map((output) => ({ ...output, aggregate: undefined }));
  const join: Join = { alias, select: { ...select, outputs: bare }, shape: 'columns', required };
  const outputs = select.outputs.map((output, index): Output => ({
    ...output,
    value: { kind: 'joined-column', join, index },
  }));
  return { outputs, join, where: [] };
}

export function attach(scope: Scope, embed: Embed): Attachment {
  const { select, toOne } = scope.embed(embed);
  const where: Predicate[] = embed.inner ? [{ kind: 'exists', select }] : [];
  if (select.outputs.length === 0) return { outputs: [], where };

  const name = embedName(embed);
  if (!toOne && !embed.spread)
    return { outputs: [{ name, value: { kind: 'embedded-array', select }, json: true }], where };

  const alias = scope.context.alias();
  if (toOne && embed.spread) return spreadOne(alias, select, embed.inner);
  const aggregated = select.outputs.some((output) => output.aggregate);
  if (toOne) {
    // An aggregate yields a row even from no rows, so its join says nothing about a match.
    const join: Join = { alias, select, shape: 'object', required: embed.inner && !aggregated };
    return {
      outputs: [{ name, value: { kind: 'joined-object', join }, json: true }],
      join,
      where: aggregated ? where : [],
    };
  }

  if (aggregated) throw errors.notSupported('An aggregate inside a to-many spread');
  const join: Join = { alias, select, shape: 'arrays', required: false };
  const outputs = select.outputs.map((output, index): Output => ({
    name: output.name,
    items: output.items,
    value: { kind: 'joined-column', join, index },
    json: true,
  }));
  return { outputs, join, where };
}
