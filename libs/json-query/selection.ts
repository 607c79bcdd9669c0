import { embedName, EVERYTHING, readCursor, type Selection, type SelectItem, type Slot } from '@rowgate/ast';
import { parseColumn } from './column';
import type { DocumentNode } from './document-node';
import { parseField } from './field';
import { bareEmbed, Joins } from './joins';
import { parseOrderTerm } from './order';
import type { ParseContext } from './parse-context';
import { parseWhere } from './where';

export const SELECTION_KEYS = [
  'select',
  'join',
  'where',
  'order',
  'limit',
  'offset',
  'distinct',
  'having',
  'cursor',
] as const;

function parseEntry(context: ParseContext, alias: string, node: DocumentNode, joins: Joins): SelectItem {
  if (!node.optional('select')) {
    const item = parseColumn(alias, node, context.values);
    context.select(node, 'field' in item ? item.field : undefined);
    return item;
  }
  context.spend('embeds', node.only([...SELECTION_KEYS, 'spread']));
  const nested = new Joins(node.optional('join'));
  return {
    ...bareEmbed(joins.embed(alias, node, nested)),
    spread: node.optional('spread')?.boolean() ?? false,
    selection: parseSelection(context, node, nested),
  };
}

function parseItems(context: ParseContext, select: DocumentNode, joins: Joins): SelectItem[] {
  return select.items().flatMap((entry): SelectItem[] => {
    if (typeof entry.json === 'string') context.select(entry);
    if (entry.json === '*') return [{ kind: 'all' }];
    if (typeof entry.json === 'string') return [{ kind: 'field', field: { name: entry.name(), path: [] } }];
    if (!(entry.json instanceof Map) || entry.json.size === 0) entry.fail('expected a column name, or {alias: {...}}');
    return entry.entries().map(([alias, node]) => parseEntry(context, alias, node, joins));
  });
}

function parseCount(context: ParseContext, node: DocumentNode | undefined): Slot | undefined {
  return node && context.values.add(String(node.integer(0)));
}

function parseDistinct(context: ParseContext, node: DocumentNode | undefined): Selection['distinct'] {
  if (!node || node.json === false) return undefined;
  if (node.json === true) return true;
  if (!Array.isArray(node.json) || node.json.length === 0) node.fail('expected true, false or a list of columns');
  return node.items().map((entry) => {
    context.spend('conditions', entry);
    if (typeof entry.json === 'string') return parseField(entry.name(), undefined);
    return parseField(entry.only(['column', 'path']).required('column').name(), entry.optional('path'));
  });
}

/** Reads the `SELECTION_KEYS` of a query or an embed. The caller answers for the node's other keys. */
export function parseSelection(
  context: ParseContext,
  node: DocumentNode,
  joins = new Joins(node.optional('join')),
): Selection {
  const select = node.optional('select');
  const items = select ? parseItems(context, select, joins) : [...EVERYTHING.items];
  const filter = node.optional('where');
  const where = filter ? parseWhere(context, filter, joins) : [];
  const order = (node.optional('order')?.items() ?? []).map((term) => {
    context.spend('conditions', term);
    return parseOrderTerm(term, joins, context.values);
  });

  // A join that shows nothing is still checked, can be sorted by, and drops rows when it is inner.
  const shown = new Set(items.flatMap((item) => (item.kind === 'embed' ? [embedName(item)] : [])));
  for (const join of joins.all()) {
    if (shown.has(join.alias ?? join.target)) continue;
    context.spend('embeds', join.node);
    items.push(bareEmbed(join));
  }
  const limit = parseCount(context, node.optional('limit'));
  const having = node.optional('having');
  const cursor = node.optional('cursor');
  return {
    items,
    where,
    order,
    limit,
    offset: parseCount(context, node.optional('offset')),
    distinct: parseDistinct(context, node.optional('distinct')),
    having: having && parseWhere(context, having),
    cursor: cursor && readCursor(cursor.string(), context.values),
  };
}
