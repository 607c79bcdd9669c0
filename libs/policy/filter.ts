import type { Condition, Field } from '@rowgate/ast';
import { DocumentNode, type ParseContext, parseField } from '@rowgate/json-query';
import { findOperator } from './operators';

const LOGIC = /^[$_]?(and|or|not)$/;

/** PostgreSQL reads `now` as the time of the transaction. Nothing else in a policy is run. */
export function operandOf(node: DocumentNode): DocumentNode {
  if (node.json === 'gen_random_uuid()') node.fail("a policy calls no functions; make this the column's default");
  return node.json === 'now()' || node.json === 'current_timestamp' ? new DocumentNode('now', node.path) : node;
}

function allOf(conditions: Condition[], node: DocumentNode): Condition {
  return conditions.length > 0 ? { kind: 'and', conditions } : node.fail('expected at least one condition');
}

function parseLogic(context: ParseContext, word: string, node: DocumentNode, depth: number): Condition {
  const group = (member: DocumentNode): Condition =>
    allOf(parseFilter(context, member, context.deeper(depth, node)), member);
  if (word === 'not') return { kind: 'not', condition: group(node) };
  const conditions = node.items().map(group);
  if (conditions.length === 0) node.fail('expected at least one condition');
  return { kind: word === 'and' ? 'and' : 'or', conditions };
}

/** Undefined when the object has a key that is no operator, and so describes related rows. */
function parseTests(context: ParseContext, name: string, node: DocumentNode): Condition[] | undefined {
  const tests = node.entries().filter(([key]) => key !== 'path');
  const operators = tests.flatMap(([key, operand]) => {
    const operator = findOperator(context.operators, key);
    return operator ? [{ operator, operand }] : [];
  });
  if (operators.length === 0 || operators.length < tests.length) return undefined;
  const field: Field = parseField(name, node.optional('path'));
  return operators.map(({ operator, operand }) => {
    context.spend('conditions', operand);
    return operator(field, operandOf(operand), context.values);
  });
}

function parseRelated(context: ParseContext, name: string, node: DocumentNode, depth: number): Condition {
  const [target = '', hint] = name.split('!');
  context.spend('embeds', node);
  return { kind: 'related', target, hint, where: parseFilter(context, node, context.deeper(depth, node)) };
}

/** A filter in the spelling of JSON queries, ExRest or Hasura. A relationship's object asks for some related row. */
export function parseFilter(context: ParseContext, node: DocumentNode, depth = 0): Condition[] {
  return node.entries().flatMap(([key, child]) => {
    const word = LOGIC.exec(key)?.[1];
    if (word) return parseLogic(context, word, child, depth);
    if (!(child.json instanceof Map))
      child.fail('expected a known operator, or a column and its operators, such as {"eq": 1}');
    return parseTests(context, key, child) ?? parseRelated(context, key, child, depth);
  });
}
