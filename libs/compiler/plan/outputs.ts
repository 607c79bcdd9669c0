import type { AggregateCall, AggregateItem, AllColumns, Field, FieldItem } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { resolveCast } from './casts';
import { defaultName, hasField, represented, resolveField, showsAsArray } from './fields';
import type { Expression, Output } from './plan';
import type { Scope } from './scope';

function cast({ context }: Scope, value: Expression, type: string | undefined): Expression {
  return type === undefined ? value : { kind: 'cast', of: value, type: resolveCast(context, type) };
}

function planAggregate(scope: Scope, item: AggregateItem): Output {
  const { context, relation } = scope;
  const input = item.field && resolveField(context, relation, item.field);
  const yieldsVector = item.aggregate !== 'count' && item.inputCast === undefined && showsAsArray(context, input?.type);
  const resultCast = item.cast ?? (yieldsVector ? 'real[]' : undefined);
  return {
    name: item.alias ?? item.aggregate,
    value: input ? cast(scope, input.value, item.inputCast) : { kind: 'present' },
    aggregate: { name: item.aggregate, cast: resultCast === undefined ? undefined : resolveCast(context, resultCast) },
  };
}

/** An aggregate that is tested or sorted by, and need not be selected. */
export function planAggregateField(scope: Scope, { name, path }: Field, call: AggregateCall): Output {
  if (!scope.context.env.settings.aggregates) throw errors.aggregatesOff();
  const field = call.ofRows ? undefined : { name, path };
  return planAggregate(scope, { kind: 'aggregate', aggregate: call.name, field, inputCast: call.inputCast });
}

function planField(scope: Scope, item: FieldItem): Output {
  const { field, alias } = item;
  // Clients wrote a bare `count` before there were aggregates, so it needs no setting.
  if (field.name === 'count' && field.path.length === 0 && !hasField(scope.relation, 'count')) {
    return planAggregate(scope, { kind: 'aggregate', aggregate: 'count', alias, cast: item.cast });
  }
  const resolved = resolveField(scope.context, scope.relation, field);
  const name = alias ?? defaultName(field);
  if (item.cast === undefined && showsAsArray(scope.context, resolved.type)) {
    return { name, value: { kind: 'vector-json', of: resolved.value }, json: true };
  }
  const json = item.cast === undefined && (resolved.type ? isJson(resolved.type) : field.path.at(-1)?.asText === false);
  return { name, value: cast(scope, represented(resolved), item.cast), json };
}

function isJson(type: { base: string; toJson?: unknown }): boolean {
  return type.base === 'json' || type.toJson !== undefined;
}

/** The outputs of a select item that is not an embed. */
export function planOutputs(scope: Scope, item: AllColumns | FieldItem | AggregateItem): Output[] {
  switch (item.kind) {
    case 'all':
      return [...scope.relation.attributes.keys()].map((name) =>
        planField(scope, { kind: 'field', field: { name, path: [] } }),
      );
    case 'field':
      return [planField(scope, item)];
    case 'aggregate':
      if (!scope.context.env.settings.aggregates) throw errors.aggregatesOff();
      return [planAggregate(scope, item)];
  }
}
