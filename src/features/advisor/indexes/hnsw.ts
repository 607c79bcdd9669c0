import { escapeIdentifier as quote } from 'pg';
import { qualified } from '../sql-names';
import { type Proposal, subject, type TableFacts } from './proposal';

/** The most dimensions that HNSW takes, by type. It takes no column whose dimension is left open. */
const MAX_DIMENSIONS = new Map([
  ['vector', 2000],
  ['halfvec', 4000],
]);

/** A vector column is there to be searched, so it is advised before any read. */
export function proposeHnsw(table: TableFacts): Proposal[] {
  const nearest = table.indexes.filter(({ method }) => method === 'hnsw' || method === 'ivfflat');
  return [...table.columns.values()]
    .filter(({ type, modifier }) => modifier > 0 && modifier <= (MAX_DIMENSIONS.get(type) ?? 0))
    .filter(({ name }) => !nearest.some(({ keys }) => keys[0]?.column === name))
    .map(({ name, type, typeSchema }) => ({
      columns: [name],
      method: 'hnsw',
      keys: `${quote(name)} ${qualified(typeSchema, `${type}_cosine_ops`)}`,
      reason: `${subject(table.name, [name])} holds vectors but has no HNSW index, so each search reads every row. This one serves the cosine metric.`,
      impact: 'High',
    }));
}
