import { AGGREGATES, type SelectItem } from '@rowgate/ast';
import type { DocumentNode } from './document-node';
import { asText, parseField } from './field';

/** `{alias: {column?, path?, preCast?, aggregate?, cast?}}`. */
export function parseColumn(alias: string, node: DocumentNode): SelectItem {
  node.only(['column', 'path', 'cast', 'preCast', 'aggregate', 'select']);
  const column = node.optional('column')?.name();
  const path = node.optional('path');
  const cast = node.optional('cast')?.name();
  const preCast = node.optional('preCast');
  const aggregate = node.optional('aggregate')?.oneOf(AGGREGATES);
  const field = parseField(column ?? alias, path);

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
