import { escapeIdentifier as quote } from 'pg';
import { IMPACT_RANK, type IndexAdvice } from '../advice';
import { countersByTable, type Counts } from '../counts/counter-keys';
import type { Facts } from '../queries/facts';
import { claimName, qualified } from '../sql-names';
import { proposeBtrees } from './btree';
import { proposeHnsw } from './hnsw';
import type { Proposal, TableFacts } from './proposal';
import { proposeSearchIndexes } from './search';
import { adviseDrops } from './useless';

function tablesOf({ relations, columns, indexes }: Facts, counts: Counts): TableFacts[] {
  const counters = countersByTable(counts);
  return relations.map((relation) => ({
    ...relation,
    columns: new Map(columns.filter(({ table }) => table === relation.name).map((column) => [column.name, column])),
    indexes: indexes.filter(({ table, valid, partial }) => table === relation.name && valid && !partial),
    counters: counters.get(relation.name) ?? [],
  }));
}

const BLOCKS_WRITES = ' This statement cannot build concurrently, so writes wait for it.';

function toAdvice(schema: string, table: TableFacts, proposal: Proposal, takenNames: Set<string>): IndexAdvice {
  const { columns, method, keys, prerequisite, reason, impact } = proposal;
  const isBtree = method === 'btree';
  const name = claimName(['idx', table.name, ...columns, ...(isBtree ? [] : [method])].join('_'), takenNames);
  // PostgreSQL refuses CONCURRENTLY on a partitioned table, and in a text of two statements.
  const blocks = table.kind === 'p' || prerequisite !== undefined;
  const create = `CREATE INDEX${blocks ? '' : ' CONCURRENTLY'} ${quote(name)} ON ${qualified(schema, table.name)}`;
  return {
    table: table.name,
    columns,
    index_type: method,
    reason: reason + (blocks ? BLOCKS_WRITES : ''),
    estimated_impact: impact,
    create_sql: `${prerequisite ? `${prerequisite}; ` : ''}${create}${isBtree ? '' : ` USING ${method}`} (${keys})`,
  };
}

/** The most urgent first. */
export function adviseIndexes(facts: Facts, counts: Counts): IndexAdvice[] {
  const takenNames = new Set(facts.takenNames);
  const missing = tablesOf(facts, counts).flatMap((table) =>
    [...proposeBtrees(table), ...proposeSearchIndexes(table, facts), ...(facts.hasHnsw ? proposeHnsw(table) : [])].map(
      (proposal) => toAdvice(facts.schema, table, proposal, takenNames),
    ),
  );
  return [...missing, ...adviseDrops(facts)].sort(
    (a, b) => IMPACT_RANK[b.estimated_impact] - IMPACT_RANK[a.estimated_impact],
  );
}
