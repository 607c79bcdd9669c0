import { escapeIdentifier as quote } from 'pg';
import { isEquality, type Lookup, readLookup, sortOption, type Term } from '../counts/lookup';
import { indexServes, keysServe } from './coverage';
import { impactOf, leakproofNote, MIN_READS, type Proposal, subject, type TableFacts } from './proposal';

/** By `indoption`. */
const SORT_SQL = ['', ' DESC NULLS LAST', ' NULLS FIRST', ' DESC'];

interface Need {
  readonly lookup: Lookup;
  readonly reads: number;
}

const optionOf = (term: Term): number => Math.max(0, sortOption(term));
const serves = (index: Lookup, lookup: Lookup): boolean =>
  keysServe(
    index.map((term) => ({ column: term.column, option: optionOf(term) })),
    lookup,
  );

function countOf({ counters }: TableFacts, kind: string, column: string): number {
  return counters.find((counter) => counter.kind === kind && counter.parts[0] === column)?.count ?? 0;
}

/** The equality that is most used leads, so that the index serves the reads that use it alone too. */
function mostUsedFirst(table: TableFacts, lookup: Lookup): Lookup {
  const equal = lookup.filter(({ role }) => role === 'eq');
  equal.sort((a, b) => countOf(table, 'where', b.column) - countOf(table, 'where', a.column));
  return [...lookup.filter(({ role }) => role === 'key'), ...equal, ...lookup.filter((term) => !isEquality(term))];
}

function describeUse(lookup: Lookup): string {
  const one = lookup.length === 1;
  if (lookup.every(({ role }) => role === 'key')) return `${one ? 'is' : 'are'} followed by embeds`;
  if (lookup.every((term) => sortOption(term) >= 0)) return `${one ? 'appears' : 'appear'} in ORDER BY clauses`;
  return one ? 'appears in WHERE clauses' : 'are used together';
}

function propose(table: TableFacts, { lookup, reads }: Need, servedReads: number): Proposal {
  const columns = lookup.map(({ column }) => column);
  const leaky = lookup.find((term) => sortOption(term) < 0 && !table.columns.get(term.column)?.leakproof);
  const note = table.rowSecurity && leaky ? leakproofNote(`comparisons of "${leaky.column}"`) : '';
  const verb = columns.length === 1 ? 'has' : 'have';
  return {
    columns,
    method: 'btree',
    keys: lookup.map((term) => quote(term.column) + (SORT_SQL[optionOf(term)] ?? '')).join(', '),
    reason: `${subject(table.name, columns)} ${describeUse(lookup)} ${reads} times but ${verb} no covering index.${note}`,
    impact: impactOf(servedReads),
  };
}

/** The fewest B-trees that serve the table's frequent reads: a wide one stands in for those that it begins with. */
export function proposeBtrees(table: TableFacts): Proposal[] {
  const fits = ({ lookup }: Need): boolean =>
    lookup.length > 0 && lookup.every(({ column }) => table.columns.get(column)?.sortable);
  const isCovered = ({ lookup }: Need): boolean => table.indexes.some((index) => indexServes(index, lookup));
  const needsOf = (kind: string, read: (parts: readonly string[]) => Lookup): Need[] =>
    table.counters
      .filter((counter) => counter.kind === kind)
      .map(({ parts, count }) => ({ lookup: read(parts), reads: count }))
      .filter(fits);

  const together = needsOf('together', (parts) => mostUsedFirst(table, readLookup(parts)));
  const joins = needsOf('join', (parts) => parts.map((column) => ({ role: 'key', column })));
  const settled = together.filter((need) => need.reads >= MIN_READS || isCovered(need));
  // A read that a shared index serves is no reason to index each of its columns as well.
  const filters = needsOf('where', (parts) => parts.map((column) => ({ role: 'range', column }))).map((need) => {
    const column = need.lookup[0]?.column ?? '';
    const isFilter = (term: Term): boolean => term.column === column && (term.role === 'eq' || term.role === 'range');
    const shared = settled.reduce((sum, { lookup, reads }) => sum + (lookup.some(isFilter) ? reads : 0), 0);
    return { ...need, reads: need.reads - countOf(table, 'no-btree', column) - shared };
  });

  const open = [...filters, ...joins, ...together].filter((need) => need.reads >= MIN_READS && !isCovered(need));
  const sorts = ({ lookup }: Need): number => lookup.filter((term) => sortOption(term) >= 0).length;
  // Among indexes of one width, a sort's also serves a filter, but not the other way round.
  const byWidth = open.toSorted((a, b) => b.lookup.length - a.lookup.length || sorts(b) - sorts(a));
  const chosen: Need[] = [];
  for (const need of byWidth) if (!chosen.some(({ lookup }) => serves(lookup, need.lookup))) chosen.push(need);
  return chosen.map((need) => {
    const served = open.filter(({ lookup }) => serves(need.lookup, lookup));
    return propose(table, need, Math.max(need.reads, ...served.map(({ reads }) => reads)));
  });
}
