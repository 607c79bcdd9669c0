import { isEquality, type Lookup, REVERSED, sortOption } from '../counts/lookup';
import type { IndexKey, IndexRow } from '../queries/indexes';

type Keys = readonly Pick<IndexKey, 'column' | 'option'>[];

/** Whether a B-tree leads with a lookup's equalities, in any order, and goes on with its range or its sort. */
export function keysServe(keys: Keys, lookup: Lookup): boolean {
  const equalities = lookup.filter(isEquality);
  const leading = keys.slice(0, equalities.length);
  if (!equalities.every((term) => leading.some(({ column }) => column === term.column))) return false;

  const rest = keys.slice(equalities.length);
  return [0, REVERSED].some((flip) =>
    lookup.slice(equalities.length).every((term, at) => {
      const key = rest[at];
      return key?.column === term.column && (term.role === 'range' || (key.option ^ flip) === sortOption(term));
    }),
  );
}

export function indexServes({ method, keys, uniqueness }: IndexRow, lookup: Lookup): boolean {
  if (method === 'hash' || method === 'brin')
    return lookup.every((term) => sortOption(term) < 0) && keysServe(keys.slice(0, 1), lookup);
  if (method !== 'btree') return false;
  const pinned = lookup.filter(isEquality).map(({ column }) => column);
  const findsOneRow = uniqueness !== null && keys.every(({ column }) => column !== null && pinned.includes(column));
  return findsOneRow || keysServe(keys, lookup);
}
