import type { PlanContext } from './plan/context';
import { withDescendants } from './plan/missing-grants';
import type { Plan } from './plan/plan';

/** The tables that a statement names. What views, policies and triggers add to them is not in a plan. */
export interface Footprint {
  /** The request's own table, and its embeds. */
  readonly named: readonly string[];
  /** Those, and the junctions between them. */
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  /** It runs a function of the schema, which may use any table. */
  readonly callsFunctions: boolean;
}

const namesOf = (uses: readonly { readonly table?: { readonly name: string } }[]): string[] => [
  ...new Set(uses.flatMap(({ table }) => table?.name ?? [])),
];

export function footprintOf({ relations, junctions, callsFunctions }: PlanContext, plan: Plan): Footprint {
  const { action, representation } = plan;
  return {
    named: namesOf(relations.filter((relation) => !junctions.has(relation))),
    reads: namesOf(relations),
    writes: action && action.kind !== 'call' ? namesOf(withDescendants(action)) : [],
    callsFunctions: callsFunctions || action?.kind === 'call' || representation.encoding.kind === 'aggregate',
  };
}
