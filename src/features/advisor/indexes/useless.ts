import type { IndexAdvice } from '../advice';
import type { Facts } from '../queries/facts';
import type { IndexRow } from '../queries/indexes';
import { qualified } from '../sql-names';

const worth = ({ needed, uniqueness }: IndexRow): number => 2 * Number(needed) + Number(uniqueness !== null);

const replaces = (kept: IndexRow, index: IndexRow): boolean =>
  kept.valid && kept.shape === index.shape && (index.uniqueness === null || index.uniqueness === kept.uniqueness);

function problemOf(index: IndexRow, kept: readonly IndexRow[]): string | undefined {
  if (index.needed) return undefined;
  if (!index.valid)
    return 'is invalid, as its build did not finish, so no read uses it. Drop it, and build it again if you need it.';
  const twin = kept.find((other) => replaces(other, index));
  return twin && `duplicates "${twin.name}", so it only slows writes down.`;
}

/** Duplicate and invalid indexes. Of equals, the oldest stays. */
export function adviseDrops({ schema, indexes }: Facts): IndexAdvice[] {
  const kept: IndexRow[] = [];
  const advice: IndexAdvice[] = [];
  for (const index of indexes.toSorted((a, b) => worth(b) - worth(a))) {
    const problem = problemOf(index, kept);
    if (problem === undefined) {
      kept.push(index);
      continue;
    }
    advice.push({
      table: index.table,
      columns: index.keys.map(({ column, definition }) => column ?? definition),
      index_type: index.method,
      reason: `Index "${index.name}" on table "${index.table}" ${problem}`,
      estimated_impact: 'Medium',
      // A migration's transaction cannot drop concurrently, and the plain statement holds its lock only for a moment.
      create_sql: `DROP INDEX ${qualified(schema, index.name)}`,
      drop_index: index.name,
    });
  }
  return advice;
}
