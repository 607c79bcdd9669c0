import type { Field, Values } from '@rowgate/ast';
import { operandsByName, type OperatorDefinition, type OperatorRegistry, withDefaults } from '@rowgate/operators';
import type { DocumentNode } from './document-node';
import { asText } from './field';
import { FIELD_OPERATORS, type FieldOperator } from './operators';

function toFieldOperator(definition: OperatorDefinition): FieldOperator {
  return (field, node, values) => {
    const named = node.json instanceof Map ? operandsByName(definition, new Map(node.entries())) : undefined;
    const given = named ?? [node];
    given.find((operand) => operand?.json === null)?.fail('expected a value, not null');
    return {
      kind: 'plugin',
      field: definition.types?.includes('jsonb') ? field : asText(field),
      operator: definition.name,
      operands: withDefaults(definition, given).map((operand) => values.add(operand)),
    };
  };
}

const byRegistry = new WeakMap<OperatorRegistry, ReadonlyMap<string, FieldOperator>>();

/** The built-in operators, and `$name` for each name and alias that an application's plugins have. */
export function fieldOperators(registry: OperatorRegistry): ReadonlyMap<string, FieldOperator> {
  let operators = byRegistry.get(registry);
  if (!operators) {
    const added = [...registry.operators].map(([name, one]) => [`$${name}`, toFieldOperator(one.definition)] as const);
    byRegistry.set(registry, (operators = new Map([...FIELD_OPERATORS, ...added])));
  }
  return operators;
}

/** The distance that `{"$name": value}` asks of a field, if there is such a node. */
export function withDistance(field: Field, node: DocumentNode | undefined, values: Values): Field {
  if (!node) return field;
  const [first, second] = node.entries();
  if (!first || second) return node.fail('expected one distance, such as {"$trgm": "text"}');
  const [name, operand] = first;
  if (operand.json === null) operand.fail('expected a value, not null');
  if (field.aggregate) node.fail('an aggregate has no distance');
  return { ...asText(field), distance: { plugin: name.replace(/^\$/, ''), to: values.add(operand) } };
}
