import { type Change, JsonNumber, jsonText, type Patch, type Values } from '@rowgate/ast';
import type { DocumentNode } from './document-node';

const DECIMAL = /^-?\d+(\.\d+)?$/;

/** Each object of a patch is an expression in the statement. */
const MAX_PATCH_OBJECTS = 200;

class ChangeParser {
  private objects = 0;

  constructor(private readonly values: Values) {}

  increment(column: string, node: DocumentNode): Change {
    const { json } = node;
    if (!(json instanceof JsonNumber || (typeof json === 'string' && DECIMAL.test(json))))
      node.fail('expected a number');
    return { kind: 'increment', column, value: this.values.add(node) };
  }

  merge(column: string, node: DocumentNode): Change {
    if (!(node.json instanceof Map)) node.fail('expected an object; to replace the whole value, use "values"');
    return { kind: 'merge', column, patch: this.patch(node) };
  }

  private patch(node: DocumentNode): Patch {
    if (++this.objects > MAX_PATCH_OBJECTS) node.refuse('objects in merge patches', MAX_PATCH_OBJECTS);
    const members = [...node.members()];
    const plain = members.filter(([, json]) => json !== null && !(json instanceof Map));
    return {
      remove: this.values.addArray(members.filter(([, json]) => json === null).map(([key]) => key)),
      put: this.values.add(jsonText(new Map(plain))),
      inner: members
        .filter(([, json]) => json instanceof Map)
        .map(([key]) => ({ key: this.values.add(key), patch: this.patch(node.required(key)) })),
    };
  }
}

/** Reads an update's `increment` and `merge`. `given` are the columns of its `values`. */
export function parseChanges(node: DocumentNode, given: readonly string[], values: Values): Change[] {
  const parser = new ChangeParser(values);
  const taken = new Set(given);
  return (['increment', 'merge'] as const).flatMap((kind) =>
    (node.optional(kind)?.entries() ?? []).map(([column, operand]) => {
      if (taken.has(column)) operand.fail('a column can be in only one of values, increment and merge');
      taken.add(column);
      return parser[kind](column, operand);
    }),
  );
}
