import type { FilterKind, TableUsage } from '@rowgate/compiler';
import { counterKey } from './counter-keys';
import { lookupOf, lookupParts, sortOption } from './lookup';

const BTREE_FILTERS = new Set<FilterKind>(['equal', 'range', 'alone']);

function* keysOfTable(usage: TableUsage): Generator<string> {
  const { table, filters, order, parentKey, otherKeys } = usage;
  for (const { column, kind, language = '' } of filters) {
    yield counterKey('where', table, column);
    if (kind === 'contains' || kind === 'pattern') yield counterKey(kind, table, column);
    if (kind === 'text') yield counterKey(kind, table, column, language.toLowerCase());
    if (!filters.some((other) => other.column === column && BTREE_FILTERS.has(other.kind)))
      yield counterKey('no-btree', table, column);
  }
  for (const { column } of order) yield counterKey('order', table, column);
  for (const key of [parentKey, ...otherKeys]) if (key.length > 0) yield counterKey('join', table, ...key);

  const lookup = lookupOf(usage);
  const isShared = lookup.length > Math.max(1, parentKey.length);
  if (isShared || lookup.some((term) => sortOption(term) >= 0))
    yield counterKey('together', table, ...lookupParts(lookup));
}

/** The counters that one read adds one to. */
export function usageKeys(usage: readonly TableUsage[]): Set<string> {
  return new Set(usage.flatMap((table) => [...keysOfTable(table)]));
}
