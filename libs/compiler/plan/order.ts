import type { Embed, Field, OrderTerm } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { resolveField } from './fields';
import type { Expression, Join, Sort } from './plan';
import { findEmbed, type Scope } from './scope';

/** The joins of a select, by the embed that each shows. Sorting may add joins that show nothing. */
export interface Joins {
  readonly shown: ReadonlyMap<Embed, Join>;
  readonly hidden: Join[];
}

/** A name is first looked for among what the embed selects, aliases included, and then in its table. */
function relatedValue(scope: Scope, joins: Joins, name: string, field: Field): Expression {
  const embed = findEmbed(scope.selection, name);
  if (!embed) throw errors.notEmbedded(name);
  const { select, toOne } = scope.embed(embed);
  if (!toOne) throw errors.orderByToMany(name);

  const join = joins.shown.get(embed);
  const index = select.outputs.findIndex((output) => output.name === field.name);
  if (join && index >= 0 && select.outputs[index]?.value.kind !== 'represent') {
    const value: Expression = { kind: 'joined-column', join, index };
    return field.path.length === 0 ? value : { kind: 'json-path', of: value, convert: true, path: field.path };
  }

  const outputs = [{ name: field.name, value: resolveField(scope.context, select.from[0], field, true).value }];
  const hidden: Join = {
    alias: scope.context.alias(),
    select: { ...select, outputs },
    shape: 'columns',
    required: false,
  };
  joins.hidden.push(hidden);
  return { kind: 'joined-column', join: hidden, index: 0 };
}

export function planSort(scope: Scope, joins: Joins, { embed, field, descending, nulls }: OrderTerm): Sort {
  const value =
    embed === undefined
      ? resolveField(scope.context, scope.relation, field, true).value
      : relatedValue(scope, joins, embed, field);
  return { value, descending, nulls };
}
