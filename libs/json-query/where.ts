import type { Condition, Field } from '@rowgate/ast';
import type { DocumentNode } from './document-node';
import { parseField, withAggregate } from './field';
import { type Join, Joins } from './joins';
import { equals, type FieldOperator, not, operatorName } from './operators';
import type { ParseContext } from './parse-context';

/** What is asked of a name, not yet told apart as a column, a join or a joined column. */
interface Test {
  readonly name: string;
  readonly node: DocumentNode;
  readonly path?: DocumentNode;
  readonly aggregate?: DocumentNode;
  /** Given the meaning of each operator on that name. */
  build(apply: (operator: FieldOperator, operand: DocumentNode) => Condition): Condition[];
}

function allOf(conditions: Condition[]): Condition {
  const [first] = conditions;
  return first && conditions.length === 1 ? first : { kind: 'and', conditions };
}

class WhereParser {
  constructor(
    private readonly context: ParseContext,
    private readonly joins: Joins,
  ) {}

  conditions(node: DocumentNode, depth: number): Condition[] {
    const logic: Condition[] = [];
    const tests: Test[] = [];
    for (const [key, child] of node.entries()) {
      if (key === '$and' || key === '$or' || key === '$not') logic.push(this.logic(key, child, depth));
      else if (key === '$match') for (const test of this.match(child)) tests.push(test);
      else if (key === '$filter') tests.push(this.filter(child));
      else if (key.startsWith('$')) child.fail('expected a column, $and, $or, $not, $match or $filter');
      else tests.push(this.operators(key, child, depth));
    }
    return [...this.resolve(tests, this.joins), ...logic];
  }

  private logic(key: '$and' | '$or' | '$not', node: DocumentNode, depth: number): Condition {
    const inside = this.context.deeper(depth, node);
    const group = (member: DocumentNode): Condition => {
      const conditions = this.conditions(member, inside);
      return conditions.length > 0 ? allOf(conditions) : member.fail('expected at least one condition');
    };
    if (key === '$not') return not(group(node));
    const conditions = node.items().map(group);
    if (conditions.length === 0) node.fail('expected at least one condition');
    return { kind: key === '$and' ? 'and' : 'or', conditions };
  }

  private match(node: DocumentNode): Test[] {
    return node.entries().map(([name, value]) => ({ name, node: value, build: (apply) => [apply(equals, value)] }));
  }

  private filter(node: DocumentNode): Test {
    const column = node.only(['column', 'path', 'operator', 'value']).required('column');
    const written = node.required('operator');
    const operator = this.operator(operatorName(written.name()), written);
    const build: Test['build'] = (apply) => [apply(operator, node.required('value'))];
    return { name: column.name(), node: column, path: node.optional('path'), build };
  }

  private operators(name: string, node: DocumentNode, depth: number): Test {
    if (!(node.json instanceof Map)) node.fail('expected an object of operators, such as {"$eq": 1}');
    const build: Test['build'] = (apply) => {
      const read = (object: DocumentNode, level: number): Condition[] => {
        const entries = object.entries().filter(([key]) => (key !== 'path' && key !== 'aggregate') || object !== node);
        if (entries.length === 0) object.fail('expected at least one operator');
        return entries.map(([key, operand]) =>
          key === '$not'
            ? not(allOf(read(operand, this.context.deeper(level, operand))))
            : apply(this.operator(key, operand), operand),
        );
      };
      return read(node, depth);
    };
    return { name, node, path: node.optional('path'), aggregate: node.optional('aggregate'), build };
  }

  private operator(name: string, node: DocumentNode): FieldOperator {
    const { operators } = this.context;
    return operators.get(name) ?? node.fail(`unknown operator; expected one of ${[...operators.keys()].join(', ')}`);
  }

  /** Tests of one join that stand side by side must hold for the same joined row, as they would in SQL. */
  private resolve(tests: readonly Test[], joins: Joins): Condition[] {
    const joined = new Map<Join, Test[]>();
    const own = tests.flatMap((test) => {
      const named = joins.get(test.name);
      if (named) return this.testJoin(test, named);
      const [join, name = ''] = joins.follow(test.name, test.node) ?? [];
      if (!join) return this.testField(test, withAggregate(parseField(test.name, test.path), test.aggregate));
      const siblings = joined.get(join) ?? [];
      siblings.push({ ...test, name });
      joined.set(join, siblings);
      return [];
    });
    return [...own, ...[...joined].map(([join, inner]) => this.exists(join, this.resolve(inner, join.joins)))];
  }

  private testField(test: Test, field: Field): Condition[] {
    return test.build((operator, operand) => {
      this.context.spend('conditions', operand);
      return operator(field, operand, this.context.values);
    });
  }

  private testJoin(test: Test, join: Join): Condition[] {
    const convert = (condition: Condition): Condition => {
      if (condition.kind === 'not') return not(convert(condition.condition));
      if (condition.kind === 'is' && condition.truth === 'null' && !test.path) return not(this.exists(join, []));
      return test.node.fail(`a join can only be compared with null; for its columns, write "${test.name}.column"`);
    };
    return this.testField(test, { name: test.name, path: [] }).map(convert);
  }

  private exists(join: Join, where: readonly Condition[]): Condition {
    this.context.spend('embeds', join.node);
    return { kind: 'related', target: join.target, hint: join.hint, where };
  }
}

/** Conditions that must all hold. They stand alone: none refers to an item of a selection. */
export function parseWhere(context: ParseContext, node: DocumentNode, joins = new Joins()): Condition[] {
  return new WhereParser(context, joins).conditions(node, 0);
}
