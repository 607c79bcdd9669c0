import type { OrderTerm } from '@rowgate/ast';
import type { DocumentNode } from './document-node';
import { parseField, withAggregate } from './field';
import type { Joins } from './joins';

export function parseOrderTerm(node: DocumentNode, joins: Joins): OrderTerm {
  const column = node.only(['column', 'path', 'aggregate', 'direction', 'nullsFirst']).required('column');
  const [join, name = column.name()] = joins.follow(column.name(), column) ?? [];
  const descending = node.optional('direction')?.oneOf(['asc', 'desc']) === 'desc';
  const nullsFirst = node.optional('nullsFirst')?.boolean() ?? false;
  return {
    embed: join && (join.alias ?? join.target),
    field: withAggregate(parseField(name, node.optional('path')), node.optional('aggregate')),
    descending,
    nulls: nullsFirst ? 'first' : 'last',
  };
}
