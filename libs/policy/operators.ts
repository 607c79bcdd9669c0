import type { Condition, Field, Json } from '@rowgate/ast';
import { asText, DocumentNode, type FieldOperator, operatorName } from '@rowgate/json-query';
import { isVariable } from './variables';

export type Operators = ReadonlyMap<string, FieldOperator>;

/** ExRest's and Hasura's names, where they are not ours in another case. */
const ALIASES = new Map(
  Object.entries({
    ne: '$neq',
    nin: '$notIn',
    contained_in: '$containedBy',
    adjacent: '$rangeAdjacent',
    strictly_left: '$rangeLt',
    strictly_right: '$rangeGt',
    not_left: '$rangeGte',
    not_right: '$rangeLte',
  }),
);
const NEGATIONS = new Set(['nlike', 'nilike', 'nregex', 'niregex']);
const SEARCHES = new Map(Object.entries({ fts: 'plain', plfts: 'plain', phfts: 'phrase', wfts: 'websearch' }));
const TAKES_LIST = /^\$(in|notIn|\w+(Any|All))$/;

const not = (condition: Condition): Condition => ({ kind: 'not', condition });
const camelCase = (name: string): string => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

/** The same operator, with its operand rewritten first. */
function adapt(operator: FieldOperator | undefined, rewrite: (json: Json) => Json): FieldOperator | undefined {
  return (
    operator && ((field, { json, path }, values) => operator(field, new DocumentNode(rewrite(json), path), values))
  );
}

const isNull: FieldOperator = (field, operand) => {
  const test: Condition = { kind: 'is', field: asText(field), truth: 'null' };
  return operand.boolean() ? test : not(test);
};

function hasKey(field: Field, key: DocumentNode): Condition {
  if (isVariable(key.json)) key.fail('a key cannot be a variable');
  const path = [...field.path, { key: key.string(), asText: false }];
  return not({ kind: 'is', field: { ...field, path }, truth: 'null' });
}

const hasKeys =
  (kind: 'and' | 'or'): FieldOperator =>
  (field, keys) => ({ kind, conditions: keys.items().map((key) => hasKey(field, key)) });

/** What ExRest and Hasura have and JSON queries say in other ways. */
const OWN_OPERATORS = new Map<string, FieldOperator>([
  ['is_null', isNull],
  ['has_key', hasKey],
  ['has_keys_any', hasKeys('or')],
  ['has_keys_all', hasKeys('and')],
  // They mean SIMILAR TO by it, and the trigram plugin something else.
  ['similar', (_field, operand) => operand.fail('"similar" is ambiguous; write regex or trgm')],
]);

/** An operator of JSON queries or of a plugin, spelled as `$eq`, `eq` or `_eq`. */
export function findOperator(operators: Operators, written: string): FieldOperator | undefined {
  const bare = written.replace(/^[$_]/, '');
  if (OWN_OPERATORS.has(bare)) return OWN_OPERATORS.get(bare);
  const type = SEARCHES.get(bare);
  if (type)
    return adapt(
      operators.get('$textSearch'),
      (query) =>
        new Map<string, Json>([
          ['query', query],
          ['type', type],
        ]),
    );
  const negated = NEGATIONS.has(bare) ? findOperator(operators, bare.slice(1)) : undefined;
  if (negated) return (...parts) => not(negated(...parts));

  const name = [ALIASES.get(bare) ?? operatorName(bare), `$${camelCase(bare)}`].find((one) => operators.has(one)) ?? '';
  return adapt(operators.get(name), (json) => (TAKES_LIST.test(name) && isVariable(json) ? [json] : json));
}
