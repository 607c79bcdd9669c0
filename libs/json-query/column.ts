import { AGGREGATES, type SelectItem, type Values } from '@rowgate/ast';
import type { DocumentNode } from './document-node';
import { asText, parseField } from './field';
import { withDistance } from './plugins';

/** `{alias: {column?, path?, preCast?, aggregate?, distance?, cast?}}`. */
export function parseColumn(alias: string, node: DocumentNode, values: Values): SelectItem {
  node.only(['column', 'path', 'cast', 'preCast', 'aggregate', 'distance', 'select']);
  const column = node.optional('column')?.name();
  const path = node.optional('path');
  const cast = node.optional('cast')?.name();
  const preCast = node.optional('preCast');
  const aggregate = node.optional('aggregate')?.oneOf(AGGREGATES);
  const distance = node.optional('distance');
  if (aggregate !== undefined) distance?.fail('an aggregate has no distance');
  const field = withDistance(parseField(column ?? alias, path), distance, values);

  if (aggregate === undefined) {
    preCast?.fail('preCast needs an aggregate; use cast');
    // A cast reads the value's text, without JSON's quotes.
    return { kind: 'field', field: cast === undefined ? field : asText(field), alias, cast };
  }
  if (aggregate === 'count' && column === undefined && !path && !preCast) {
    return { kind: 'aggregate', aggregate, alias, cast };
  }
  const addsJson = path && (aggregate === 'sum' || aggregate === 'avg');
  const inputCast = preCast?.name() ?? (addsJson ? 'numeric' : undefined);
  return { kind: 'aggregate', aggregate, field: asText(field), alias, inputCast, cast };
}
