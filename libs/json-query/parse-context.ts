import { type Field, MAX_SELECTED, MAX_TOTAL_STEPS, type QueryLimits, Values } from '@rowgate/ast';
import type { DocumentNode } from './document-node';
import { FIELD_OPERATORS, type FieldOperator } from './operators';

const LIMIT_NAMES: Readonly<Record<keyof QueryLimits, string>> = {
  logicDepth: 'levels of nested logic',
  conditions: 'conditions',
  embeds: 'embeds and joins',
};

/** The state of parsing one query: its values, the operators that it may use, and how much of its limits is spent. */
export class ParseContext {
  private readonly spent = { conditions: 0, embeds: 0, selected: 0, steps: 0 };

  constructor(
    private readonly limits: QueryLimits,
    readonly values = new Values(),
    readonly operators: ReadonlyMap<string, FieldOperator> = FIELD_OPERATORS,
  ) {}

  spend(limit: 'conditions' | 'embeds', node: DocumentNode): void {
    this.check(limit, ++this.spent[limit], node);
  }

  /** The depth inside one more `$and`, `$or` or `$not`. */
  deeper(depth: number, node: DocumentNode): number {
    this.check('logicDepth', depth + 1, node);
    return depth + 1;
  }

  /** Counts an entry of a select. The planner has the same limits, but would hear of an excess only once it is built. */
  select(node: DocumentNode, field?: Field): void {
    const { spent } = this;
    spent.steps += field?.path.length ?? 0;
    if (++spent.selected > MAX_SELECTED) node.refuse('selected columns in all', MAX_SELECTED);
    if (spent.steps > MAX_TOTAL_STEPS) node.refuse('steps of JSON paths in all', MAX_TOTAL_STEPS);
  }

  private check(limit: keyof QueryLimits, used: number, node: DocumentNode): void {
    if (used > this.limits[limit]) node.refuse(LIMIT_NAMES[limit], this.limits[limit]);
  }
}
