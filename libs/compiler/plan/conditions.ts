import {
  type Comparison,
  type Condition,
  embedName,
  type Field,
  type Related,
  type TextSearch,
  type TruthTest,
} from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { withComparedDates } from './dates';
import { hasField, type ResolvedField, resolveField, withoutSuffix } from './fields';
import type { Expression, Predicate } from './plan';
import { planPluginCall } from './plugins';
import { findEmbed, type Scope } from './scope';
import { formOf, type ValueForm } from './value-form';

const PATTERN_OPERATORS = new Set(['like', 'ilike', 'match', 'imatch']);
const ORDERING_OPERATORS = new Set(['gt', 'gte', 'lt', 'lte']);

/** A dot would make PostgreSQL look in another schema, and say whether it exists. It would read digits as an OID. */
const LANGUAGE = /^(?!\d+$)[\p{L}\p{N}_$]+$/u;

function filteredField({ context, relation, selection, resolveInGroup }: Scope, field: Field): ResolvedField {
  if (resolveInGroup) return resolveInGroup(field);
  if (!hasField(relation, field.name) && findEmbed(selection, field.name)) throw errors.embedFilter(field.name);
  return resolveField(context, relation, field, true);
}

function planTruthTest(scope: Scope, { field, truth }: TruthTest): Predicate {
  const mayNameEmbed = truth === 'null' && field.path.length === 0 && !field.aggregate && !scope.resolveInGroup;
  const embed = mayNameEmbed ? findEmbed(scope.selection, field.name) : undefined;
  if (embed && (embedName(embed) === field.name || !hasField(scope.relation, field.name))) {
    const { select, size } = scope.embed(embed);
    scope.context.grow(size);
    return { kind: 'not', predicate: { kind: 'exists', select } };
  }
  return { kind: 'is', left: filteredField(scope, field).value, truth };
}

function planSearch(scope: Scope, { field, others = [], syntax, language, value }: TextSearch): Predicate {
  if (language !== undefined && !LANGUAGE.test(language)) {
    throw errors.invalidParameter(`"${language}" is not a search language`, 'Name a configuration such as "english".');
  }
  if (others.length > 0) {
    scope.context.grow(others.length);
    const parts = [field, ...others].map((one) => filteredField(scope, one).value);
    return { kind: 'search', left: { kind: 'words', parts }, convert: true, syntax, language, value };
  }
  const { value: left, type } = filteredField(scope, field);
  return { kind: 'search', left, convert: type?.base !== 'tsvector', syntax, language, value };
}

/** Suits the two sides of a comparison to each other, when the value comes from a JSON document. */
function suitJson(
  { field, operator }: Comparison,
  { value, type, dimensions }: ResolvedField,
): [Expression, ValueForm] {
  if (PATTERN_OPERATORS.has(operator) || type?.fromText || field.path.at(-1)?.asText)
    return [value, { kind: 'scalar' }];
  // `jsonb` orders values of different kinds too, and would put null and every string below any number.
  if (!type) return [ORDERING_OPERATORS.has(operator) ? { kind: 'json-number', of: value } : value, { kind: 'json' }];
  const comparable: Expression =
    type.base === 'json' ? { kind: 'json-path', of: value, convert: true, path: [] } : value;
  return [comparable, formOf(type, dimensions)];
}

function planComparison(scope: Scope, comparison: Comparison): Predicate {
  const { field, operator, quantifier, value, fromJson } = comparison;
  const resolved = filteredField(scope, field);
  const parser = PATTERN_OPERATORS.has(operator) ? undefined : resolved.type?.fromText;
  const [left, one] = fromJson ? suitJson(comparison, resolved) : [resolved.value];
  const form: ValueForm | undefined = one && quantifier ? { kind: 'array', of: one } : one;
  // A negative slot is the access's, and no input of the caller's.
  const checked = parser || value < 0 ? form : withComparedDates(scope.context, field.name, resolved.value, form);
  return { kind: 'compare', left, operator, quantifier, value, form: checked, parser };
}

function planRelated(scope: Scope, { target, hint, where }: Related): Predicate {
  const selection = { items: [], where, order: [] };
  const { select } = scope.embed({ kind: 'embed', target, hint, inner: false, spread: false, selection });
  return { kind: 'exists', select };
}

export function planCondition(scope: Scope, written: Condition): Predicate {
  const condition = 'field' in written ? { ...written, field: withoutSuffix(scope.relation, written.field) } : written;
  scope.context.grow(1);
  switch (condition.kind) {
    case 'and':
    case 'or':
      return { kind: condition.kind, predicates: condition.conditions.map((one) => planCondition(scope, one)) };
    case 'not': {
      const predicate = planCondition(scope, condition.condition);
      return predicate.kind === 'not' ? predicate.predicate : { kind: 'not', predicate };
    }
    case 'is':
      return planTruthTest(scope, condition);
    case 'search':
      return planSearch(scope, condition);
    case 'compare':
      return planComparison(scope, condition);
    case 'plugin': {
      const { field, operator, operands } = condition;
      return planPluginCall(scope.context, 'operators', operator, { field, ...filteredField(scope, field) }, operands);
    }
    case 'related':
      return planRelated(scope, condition);
  }
}

/** The column that a predicate pins to one value, if it does. */
export function pinnedColumn(predicate: Predicate): string | undefined {
  if (predicate.kind !== 'compare' || predicate.operator !== 'eq' || predicate.quantifier) return undefined;
  return predicate.left.kind === 'column' ? predicate.left.name : undefined;
}
