import type { OrderTerm, Values } from '@rowgate/ast';
import type { DocumentNode } from './document-node';
import { parseField, withAggregate } from './field';
import type { Joins } from './joins';
import { withDistance } from './plugins';

export function parseOrderTerm(node: DocumentNode, joins: Joins, values: Values): OrderTerm {
  const column = node.only(['column', 'path', 'aggregate', 'distance', 'direction', 'nullsFirst']).required('column');
  const [join, name = column.name()] = joins.follow(column.name(), column) ?? [];
  const descending = node.optional('direction')?.oneOf(['asc', 'desc']) === 'desc';
  const nullsFirst = node.optional('nullsFirst')?.boolean() ?? false;
  const field = withAggregate(parseField(name, node.optional('path')), node.optional('aggregate'));
  return {
    embed: join && (join.alias ?? join.target),
    field: withDistance(field, node.optional('distance'), values),
    descending,
    nulls: nullsFirst ? 'first' : 'last',
  };
}
