import { type QueryLimits, Values } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { DocumentNode } from './document-node';
import { FIELD_OPERATORS, type FieldOperator } from './operators';

const LIMIT_NAMES: Readonly<Record<keyof QueryLimits, string>> = {
  logicDepth: 'levels of nested logic',
  conditions: 'conditions',
  embeds: 'embeds and joins',
};

/** The state of parsing one query: its values, the operators that it may use, and how much of its limits is spent. */
export class ParseContext {
  private readonly spent = { conditions: 0, embeds: 0 };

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

  private check(limit: keyof QueryLimits, used: number, { path }: DocumentNode): void {
    if (used <= this.limits[limit]) return;
    throw errors.tooComplex(LIMIT_NAMES[limit], this.limits[limit]).with({ details: path });
  }
}
