import { IMPACT_RANK, type SecurityAdvice } from '../advice';
import type { Facts } from '../queries/facts';
import { adviseFunction, adviseView } from './owner-rights';
import { advisePolicy } from './policies';
import { adviseTable } from './tables';

/** The most urgent first. */
export function adviseSecurity(facts: Facts): SecurityAdvice[] {
  return [
    ...facts.relations.flatMap((relation) =>
      relation.kind === 'v' || relation.kind === 'm' ? adviseView(relation, facts) : adviseTable(relation, facts),
    ),
    ...facts.policies.flatMap((policy) => advisePolicy(policy, facts)),
    ...facts.definerFunctions.flatMap(adviseFunction),
  ].sort((a, b) => IMPACT_RANK[b.severity] - IMPACT_RANK[a.severity]);
}
