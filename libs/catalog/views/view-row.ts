import type { ViewDefinitionRow } from '../queries/view-definitions';
import type { ViewRow } from '../snapshot';
import { targetOrigins } from './node-tree';

/** Keeps what the linker needs of a definition, with names in place of OIDs and attribute numbers. */
export function toViewRow({ view, reads, tree }: ViewDefinitionRow): ViewRow {
  return {
    key: view.key,
    reads: reads.map(({ key }) => key),
    origins: targetOrigins(tree).flatMap((origin) => {
      const column = view.columns[origin.position - 1];
      const relation = reads.find(({ oid }) => oid === origin.relation);
      const source = relation?.columns[origin.column - 1];
      return column && relation && source ? [{ column, relation: relation.key, source }] : [];
    }),
  };
}
