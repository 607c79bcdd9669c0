import type { Json } from '@rowgate/ast';
import { DocumentNode } from './document-node';

/** A column to fill from the one row of an earlier operation. */
export interface Ref {
  readonly column: string;
  readonly operation: number;
  /** A column or an alias of that operation. */
  readonly source: string;
  readonly node: DocumentNode;
}

const REF = /^(\d{1,9})\.(.+)$/s;

/** The `refs` of the operation at `index`. */
export function parseRefs(operation: DocumentNode, index: number): Ref[] {
  return (operation.optional('refs')?.entries() ?? []).map(([column, node]) => {
    const [, from, source = ''] = REF.exec(node.string()) ?? node.fail('expected an index and a column, as in "0.id"');
    if (Number(from) >= index) node.fail('a ref can only read an earlier operation');
    return { column, operation: Number(from), source, node };
  });
}

/** The operation as it would have been written with the values known. */
export function fillRefs(operation: DocumentNode, refs: readonly Ref[], valueOf: (ref: Ref) => Json): DocumentNode {
  const members = new Map(operation.members());
  members.delete('refs');
  const filled = new DocumentNode(members, operation.path);
  const [first] = refs;
  if (!first) return filled;

  const type = operation.optional('type')?.json ?? 'query';
  if (type === 'query' || type === 'delete') first.node.fail(`a ref fills values or args, and a ${type} has neither`);
  const field = type === 'rpc' ? 'args' : 'values';
  const given = operation.optional(field) ?? new DocumentNode(new Map());
  if (field === 'args' && !(given.json instanceof Map)) first.node.fail('a ref needs named args');
  const listed = operation.optional('$meta')?.optional('columns')?.items();
  for (const { column, node } of refs) {
    if (listed?.every(({ json }) => json !== column)) node.fail('$meta.columns leaves this column out');
  }

  const additions = refs.map((ref) => [ref.column, valueOf(ref)] as const);
  const fill = (row: DocumentNode): Json => {
    for (const { column } of refs) row.optional(column)?.fail('a ref fills this too; give one or the other');
    return new Map([...row.members(), ...additions]);
  };
  members.set(field, Array.isArray(given.json) ? given.items().map(fill) : fill(given));
  return filled;
}
