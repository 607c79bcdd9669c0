import type { Embed, Field, OrderTerm } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { resolveField } from './fields';
import { findAggregate } from './grouping';
import type { Expression, Join, Output, Sort } from './plan';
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
  const { select, toOne, size } = scope.embed(embed);
  if (!toOne) throw errors.orderByToMany(name);
  if (field.aggregate)
    throw errors.misplacedGrouping('An aggregate', 'to sort by an embed', 'Spread it, and sort by its alias.');

  const join = joins.shown.get(embed);
  const index = select.outputs.findIndex((output) => output.name === field.name);
  const shown = select.outputs[index]?.value.kind;
  if (join && shown && shown !== 'represent' && shown !== 'vector-json' && !field.distance) {
    const value: Expression = { kind: 'joined-column', join, index };
    return field.path.length === 0 ? value : { kind: 'json-path', of: value, convert: true, path: field.path };
  }

  scope.context.grow(size);
  const outputs = [{ name: field.name, value: resolveField(scope.context, select.from[0], field, true).value }];
  const hidden: Join = {
    alias: scope.context.alias(),
    select: { ...select, outputs, order: [] },
    shape: 'columns',
    required: false,
  };
  joins.hidden.push(hidden);
  return { kind: 'joined-column', join: hidden, index: 0 };
}

function ownValue(scope: Scope, outputs: readonly Output[], field: Field): Expression {
  return findAggregate(scope, outputs, field) ?? resolveField(scope.context, scope.relation, field, true).value;
}

export function planSort(scope: Scope, joins: Joins, outputs: readonly Output[], term: OrderTerm): Sort {
  const { embed, field, descending, nulls } = term;
  scope.context.grow(1);
  const value = embed === undefined ? ownValue(scope, outputs, field) : relatedValue(scope, joins, embed, field);
  return { value, descending, nulls };
}
