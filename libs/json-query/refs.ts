import { type Json, JsonSource, jsonText } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { childPath, type Members } from '@rowgate/parsing';
import { DocumentNode } from './document-node';

/** A column to fill from the one row of an earlier operation. */
export interface Ref {
  readonly column: string;
  readonly operation: number;
  /** A column or an alias of that operation. */
  readonly source: string;
  readonly node: DocumentNode;
}

/** Rows or named arguments, and the members that refs add to each object when it is read. */
export class FilledSource extends JsonSource {
  constructor(
    text: string,
    readonly filling: Members,
  ) {
    super(text);
  }

  fill(row: Members, path: () => string): Members {
    for (const [column, text] of this.filling) {
      if (row.has(column)) {
        throw errors.invalidDocument(childPath(path(), column), 'a ref fills this too; give one or the other');
      }
      row.set(column, text);
    }
    return row;
  }
}

const REF = /^(\d{1,9})\.(.+)$/s;

/** The `refs` of the operation at `index`. */
export function parseRefs(operation: DocumentNode, index: number): Ref[] {
  return (operation.optional('refs')?.entries() ?? []).map(([column, node]) => {
    const [, from, source = ''] =
      REF.exec(node.short(node.string())) ?? node.fail('expected an index and a column, as in "0.id"');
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
  const given = jsonText((operation.optional(field) ?? new DocumentNode(new Map())).json);
  if (field === 'args' && !given.startsWith('{')) first.node.fail('a ref needs named args');
  const listed = operation.optional('$meta')?.optional('columns')?.names();
  for (const { column, node } of refs) {
    if (listed?.includes(column) === false) node.fail('$meta.columns leaves this column out');
  }

  members.set(field, new FilledSource(given, new Map(refs.map((ref) => [ref.column, jsonText(valueOf(ref))]))));
  return filled;
}
