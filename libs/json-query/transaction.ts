import type { DocumentNode } from './document-node';

export const ISOLATION_LEVELS = ['read committed', 'repeatable read', 'serializable'] as const;

export interface TransactionDocument {
  readonly operations: readonly DocumentNode[];
  readonly isolation?: (typeof ISOLATION_LEVELS)[number];
}

export function parseTransaction(node: DocumentNode, maxOperations: number): TransactionDocument {
  const list = node.only(['operations', 'isolation']).required('operations');
  const operations = list.items();
  if (operations.length === 0) list.fail('expected at least one operation');
  if (operations.length > maxOperations) list.refuse('operations in a transaction', maxOperations);
  const level = node.optional('isolation');
  const spelt = level?.string().toLowerCase().replace(/[_-]/, ' ');
  const isolation = ISOLATION_LEVELS.find((known) => known === spelt) ?? level?.oneOf(ISOLATION_LEVELS);
  return { operations, isolation };
}
