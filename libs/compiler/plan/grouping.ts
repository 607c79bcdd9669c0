import type { Field } from '@rowgate/ast';
import type { DataType } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import { planCondition } from './conditions';
import { hasField, type ResolvedField, resolveField } from './fields';
import { planAggregateField } from './outputs';
import type { DistinctOn, Expression, Output, SelectPlan } from './plan';
import { tieBreakers } from './row-key';
import { behindRule, ONCE_GROUPED } from './row-rules';
import type { Scope } from './scope';

/** PostgreSQL works out the type of an output. Until then, what it is compared with is a plain value. */
const INFERRED: DataType = { schema: 'pg_catalog', name: 'unknown', sql: 'unknown', base: 'unknown', category: 'X' };

const valueOf = ({ value, aggregate }: Output): Expression =>
  aggregate ? { kind: 'aggregate', of: value, ...aggregate } : value;

const showsColumn = (outputs: readonly Output[], name: string): boolean =>
  outputs.some(({ value, aggregate }) => !aggregate && value.kind === 'column' && value.name === name);

/** The aggregate that a field spells out, or has the name of. A column that the rows are grouped by keeps its name. */
export function findAggregate(scope: Scope, outputs: readonly Output[], field: Field): Expression | undefined {
  if (field.aggregate) return valueOf(planAggregateField(scope, field, field.aggregate));
  if (field.path.length > 0 || field.distance || showsColumn(outputs, field.name)) return undefined;
  const output = outputs.find(({ name, aggregate }) => aggregate && name === field.name);
  return output && valueOf(output);
}

/** An aggregate, else a column, else whatever is selected under that name. */
function resolveSelected(scope: Scope, outputs: readonly Output[], field: Field): ResolvedField {
  const mayBeAlias = field.path.length === 0 && !hasField(scope.relation, field.name);
  const aliased = mayBeAlias ? outputs.find(({ name, json }) => name === field.name && !json) : undefined;
  const value = findAggregate(scope, outputs, field) ?? aliased?.value;
  return value ? { value, type: INFERRED } : resolveField(scope.context, scope.relation, field, true);
}

function planDistinctOn(scope: Scope, select: SelectPlan, fields: readonly Field[], grouped: boolean): DistinctOn {
  const { context, relation } = scope;
  const { outputs, order } = select;
  context.grow(fields.length);
  const values = fields.map((field) => resolveSelected(scope, outputs, field).value);
  const columns = new Set(values.flatMap((value) => (value.kind === 'column' ? [value.name] : [])));
  const alike = outputs.every(
    ({ value, aggregate }) => !aggregate && value.kind === 'column' && columns.has(value.name),
  );
  const key = alike ? [] : grouped ? undefined : tieBreakers(context, relation, order);
  return { values, key: key?.map((name) => resolveField(context, relation, { name, path: [] }).value) };
}

function checkDistinctRows({ outputs, order, group = [] }: SelectPlan): void {
  if (group.length > 0)
    throw errors.misplacedGrouping(
      'distinct: true',
      'with a group by a column that is not selected',
      'Select that column, or list the columns in distinct.',
    );
  for (const { value } of order) {
    if (value.kind === 'column' && !showsColumn(outputs, value.name)) throw errors.orderNotSelected(value.name);
  }
}

/** Adds `having` and `distinct`. Whole rows are made distinct by grouping, which already knows how to compare JSON. */
export function withGrouping(scope: Scope, select: SelectPlan): SelectPlan {
  const { distinct, having = [] } = scope.selection;
  const { outputs, order } = select;
  const summarised = !!select.group || outputs.some((output) => output.aggregate);
  const grouped = distinct === true || having.length > 0 || order.some(({ value }) => value.kind === 'aggregate');
  if (!grouped && !distinct) return select;

  if (having.length > 0 && !scope.context.env.settings.aggregates) throw errors.aggregatesOff();
  if (distinct === true) checkDistinctRows(select);
  const groups: Scope = { ...scope, resolveInGroup: (field) => resolveSelected(scope, outputs, field) };
  return {
    ...select,
    grouped,
    having: behindRule(
      scope.context,
      select.rule.length > 0 ? [ONCE_GROUPED] : [],
      having.map((condition) => planCondition(groups, condition)),
    ),
    distinctOn:
      distinct && distinct !== true ? planDistinctOn(scope, select, distinct, grouped || summarised) : undefined,
  };
}
