import {
  type Condition,
  type Field,
  JsonNumber,
  type Operator,
  type Quantifier,
  type Truth,
  type Values,
} from '@rowgate/ast';
import type { DocumentNode } from './document-node';
import { asText } from './field';

/** Turns `{field: {$operator: operand}}` into a condition. */
export type FieldOperator = (field: Field, operand: DocumentNode, values: Values) => Condition;

const EQUALITIES = { $eq: 'eq' } as const;
const ORDERINGS = { $gt: 'gt', $gte: 'gte', $lt: 'lt', $lte: 'lte' } as const;
const PATTERNS = { $like: 'like', $ilike: 'ilike', $regex: 'match', $iregex: 'imatch' } as const;
const CONTAINMENTS = {
  $contains: 'cs',
  $containedBy: 'cd',
  $overlaps: 'ov',
  $rangeGt: 'sr',
  $rangeGte: 'nxl',
  $rangeLt: 'sl',
  $rangeLte: 'nxr',
  $rangeAdjacent: 'adj',
} as const;

const TRUTHS = new Map<unknown, Truth>([
  [null, 'null'],
  [true, 'true'],
  [false, 'false'],
  ['unknown', 'unknown'],
]);

export const not = (condition: Condition): Condition => ({ kind: 'not', condition });
const isNull = (field: Field): Condition => ({ kind: 'is', field: asText(field), truth: 'null' });
const isIn = (group: Record<string, Operator>, operator: Operator): boolean => Object.values(group).includes(operator);

/** At the end of a JSON path, strings are compared as text and all else as JSON. */
function comparedField(field: Field, operator: Operator, operands: readonly DocumentNode[]): Field {
  if (isIn(PATTERNS, operator)) for (const operand of operands) operand.string();
  if (field.path.length === 0 || isIn(CONTAINMENTS, operator)) return field;
  if (operands.every(({ json }) => typeof json === 'string')) return asText(field);
  if (isIn(ORDERINGS, operator)) {
    operands.find(({ json }) => !(json instanceof JsonNumber))?.fail('expected only numbers, or only strings');
  }
  return field;
}

function compare(operator: Operator, quantifier?: Quantifier): FieldOperator {
  return (field, operand, values) => {
    const operands = quantifier ? operand.items() : [operand];
    operands.find(({ json }) => json === null)?.fail('nothing compares with null; use {"$is": null}');
    const compared = comparedField(field, operator, operands);
    return { kind: 'compare', field: compared, operator, quantifier, value: values.add(operand), fromJson: true };
  };
}

function orNullTest(operator: Operator, test: (field: Field) => Condition): FieldOperator {
  return (field, operand, values) => (operand.json === null ? test(field) : compare(operator)(field, operand, values));
}

const is: FieldOperator = (field, operand, values) => {
  const truth = TRUTHS.get(operand.json) ?? operand.fail('expected true, false, null or "unknown"');
  if (field.path.length === 0) return { kind: 'is', field, truth };
  return typeof operand.json === 'boolean' ? not(compare('isdistinct')(field, operand, values)) : isNull(field);
};

const textSearch: FieldOperator = (field, operand, values) => {
  operand.only(['query', 'type', 'config']);
  return {
    kind: 'search',
    field: asText(field),
    syntax: operand.optional('type')?.oneOf(['plain', 'phrase', 'websearch'] as const) ?? 'tsquery',
    language: operand.optional('config')?.name(),
    value: values.add(operand.required('query').string()),
  };
};

export const equals = orNullTest('eq', isNull);

export const FIELD_OPERATORS: ReadonlyMap<string, FieldOperator> = new Map<string, FieldOperator>([
  ...Object.entries({ ...ORDERINGS, ...PATTERNS, ...CONTAINMENTS }).map(
    ([name, operator]) => [name, compare(operator)] as const,
  ),
  ...Object.entries({ ...EQUALITIES, ...ORDERINGS, ...PATTERNS }).flatMap(([name, operator]) => [
    [`${name}Any`, compare(operator, 'any')] as const,
    [`${name}All`, compare(operator, 'all')] as const,
  ]),
  ['$eq', equals],
  ['$neq', orNullTest('neq', (field) => not(isNull(field)))],
  ['$isDistinct', orNullTest('isdistinct', (field) => not(isNull(field)))],
  ['$in', compare('eq', 'any')],
  ['$notIn', (field, operand, values) => not(compare('eq', 'any')(field, operand, values))],
  ['$is', is],
  ['$textSearch', textSearch],
]);

/** The operator that `$filter` means: one of ours, with or without its `$`, or its name in a URL. */
export function operatorName(written: string): string {
  const known = Object.entries({ ...PATTERNS, ...CONTAINMENTS, $isDistinct: 'isdistinct' });
  return known.find(([, inUrl]) => inUrl === written)?.[0] ?? written.replace(/^\$?/, '$$');
}
