import { escapeIdentifier as quote } from 'pg';
import { EXTENSIONS_SCHEMA } from '@tenancy/control';
import type { Counter } from '../counts/counter-keys';
import type { ColumnRow } from '../queries/columns';
import type { Facts } from '../queries/facts';
import type { IndexKey } from '../queries/indexes';
import { qualified } from '../sql-names';
import { impactOf, leakproofNote, MIN_READS, type Proposal, subject, type TableFacts } from './proposal';

const TEXT_TYPES = new Set(['text', 'varchar']);
const DOCUMENT_TYPES = new Set([...TEXT_TYPES, 'bpchar', 'citext', 'json', 'jsonb']);

/** The index that one kind of search needs on one column. */
interface Search extends Pick<Proposal, 'method' | 'keys' | 'prerequisite'> {
  readonly operators: string;
  readonly note?: string;
  isServedBy(key: IndexKey): boolean;
}

function onColumn({ name }: ColumnRow, method: Search['method'], operators: string): Search {
  return { method, operators, keys: quote(name), isServedBy: ({ column }) => column === name };
}

function containment(column: ColumnRow): Search | undefined {
  const { type, category, sortable } = column;
  if (category === 'R') return onColumn(column, 'gist', 'range filters (@>, &&)');
  const hasGin = type === 'jsonb' || type === 'hstore' || (category === 'A' && sortable);
  return hasGin ? onColumn(column, 'gin', 'containment filters (@>)') : undefined;
}

function pattern({ name, type }: ColumnRow, { trigramSchema, trigramAvailable }: Facts): Search | undefined {
  if (!TEXT_TYPES.has(type) || (trigramSchema === null && !trigramAvailable)) return undefined;
  const install = `CREATE EXTENSION IF NOT EXISTS pg_trgm SCHEMA ${EXTENSIONS_SCHEMA}`;
  return {
    method: 'gin',
    operators: 'pattern filters (like, ilike)',
    keys: `${quote(name)} ${qualified(trigramSchema ?? EXTENSIONS_SCHEMA, 'gin_trgm_ops')}`,
    prerequisite: trigramSchema === null ? install : undefined,
    isServedBy: ({ column, operatorClass }) => column === name && operatorClass.endsWith('_trgm_ops'),
  };
}

function fullText(column: ColumnRow, facts: Facts, language: string): Search | undefined {
  const operators = 'full-text filters (@@)';
  if (column.type === 'tsvector') return onColumn(column, 'gin', operators);
  const literal = facts.languages.find(({ name }) => name === language)?.literal;
  if (literal === undefined || !DOCUMENT_TYPES.has(column.type)) return undefined;

  const call = (argument: string): string => `to_tsvector(${literal}::regconfig, ${argument})`;
  const spellings = [column.printed, ...['text', 'json', 'jsonb'].map((type) => `(${column.printed})::${type}`)];
  return {
    method: 'gin',
    operators,
    keys: call(quote(column.name)),
    note: language === '' ? ` Only a filter that names the language ${literal} can use it, and these name none.` : '',
    isServedBy: ({ definition }) => spellings.some((argument) => definition === call(argument)),
  };
}

function searchFor({ kind, parts }: Counter, column: ColumnRow, facts: Facts): Search | undefined {
  if (kind === 'contains') return containment(column);
  if (kind === 'pattern') return pattern(column, facts);
  return kind === 'text' ? fullText(column, facts, parts[1] ?? '') : undefined;
}

/** GIN and GiST indexes, for the filters that a B-tree cannot serve. */
export function proposeSearchIndexes(table: TableFacts, facts: Facts): Proposal[] {
  // Searches in several languages may need one and the same index.
  const needs = new Map<string, { search: Search; column: string; reads: number }>();
  for (const counter of table.counters) {
    const column = table.columns.get(counter.parts[0] ?? '');
    const search = column && searchFor(counter, column, facts);
    if (!search) continue;
    const known = needs.get(search.keys);
    const reads = counter.count + (known?.reads ?? 0);
    needs.set(search.keys, { search: known?.search.note ? known.search : search, column: column.name, reads });
  }

  const searchable = table.indexes.filter(({ method }) => ['gin', 'gist', 'spgist'].includes(method));
  return [...needs.values()]
    .filter(
      ({ search, reads }) => reads >= MIN_READS && !searchable.some(({ keys: [key] }) => key && search.isServedBy(key)),
    )
    .map(({ search: { method, keys, prerequisite, operators, note = '' }, column, reads }) => ({
      columns: [column],
      method,
      keys,
      prerequisite,
      reason:
        `${subject(table.name, [column])} appears in ${operators} ${reads} times but has no covering index.${note}` +
        (table.rowSecurity ? leakproofNote('these operators') : ''),
      impact: table.rowSecurity ? 'Low' : impactOf(reads),
    }));
}
