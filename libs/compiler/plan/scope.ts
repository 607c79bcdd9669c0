import { type Embed, embedName, type Field, type Selection } from '@rowgate/ast';
import type { PlanContext } from './context';
import type { ResolvedField } from './fields';
import type { Relation } from './relation';
import type { SelectPlan } from './plan';

export interface PlannedEmbed {
  readonly select: SelectPlan;
  readonly toOne: boolean;
  /** What one more use of it adds to the context's size. */
  readonly size: number;
}

/** A relation and the selection being planned over it. */
export interface Scope {
  readonly context: PlanContext;
  readonly relation: Relation;
  readonly selection: Selection;
  /** Plans one of the selection's embeds, once however often it is asked. */
  embed(item: Embed): PlannedEmbed;
  /** In `having`, where a name may be that of an aggregate. */
  readonly resolveInGroup?: (field: Field) => ResolvedField;
}

export type OpenScope = (context: PlanContext, relation: Relation, selection: Selection) => Scope;

/** An aliased embed answers to its target too, unless another embed has that name. */
export function findEmbed({ items }: Selection, name: string): Embed | undefined {
  const embeds = items.filter((item) => item.kind === 'embed');
  return embeds.find((embed) => embedName(embed) === name) ?? embeds.find((embed) => embed.target === name);
}
