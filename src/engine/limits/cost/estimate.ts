interface PlanNode {
  readonly 'Node Type': string;
  readonly 'Parent Relationship'?: string;
  readonly 'Total Cost': number;
  readonly 'Plan Rows': number;
  readonly Plans?: readonly PlanNode[];
}

export interface Estimate {
  readonly cost: number;
  readonly rows: number;
}

/** The nodes of `maxRows`, whose filter the planner wrongly expects to drop most rows. */
const WRAPPERS = new Set(['Subquery Scan', 'WindowAgg']);

const inputOf = ({ Plans }: PlanNode): PlanNode | undefined =>
  Plans?.find((node) => node['Parent Relationship'] === 'Outer' || node['Parent Relationship'] === 'Subquery');

/** Reads `EXPLAIN`'s JSON. A statement folds its rows into one, so the rows that count are those under the top. */
export function readEstimate(json: string): Estimate {
  const [{ Plan: top }] = JSON.parse(json) as [{ Plan: PlanNode }];
  let node = inputOf(top) ?? top;
  for (let input = inputOf(node); input && WRAPPERS.has(node['Node Type']); input = inputOf(node)) node = input;
  return { cost: Math.ceil(top['Total Cost']), rows: node['Plan Rows'] };
}
