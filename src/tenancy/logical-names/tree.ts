import type { Node } from 'libpg-query';

type KeysOf<Union> = Union extends unknown ? keyof Union : never;
export type NodeOf<Type extends KeysOf<Node>> = Extract<Node, Record<Type, unknown>>[Type];

/** Every object in a parse tree, without recursion, since a tree may be thousands of levels deep. */
export function* objectsOf(tree: object): Generator<object> {
  const pending = [tree];
  for (let next = pending.pop(); next; next = pending.pop()) {
    yield next;
    for (const value of Object.values(next) as unknown[]) {
      if (typeof value === 'object' && value !== null) pending.push(value);
    }
  }
}

export function* nodesOf<Type extends KeysOf<Node>>(tree: object, type: Type): Generator<NodeOf<Type>> {
  for (const object of objectsOf(tree)) {
    if (type in object) yield (object as Record<Type, NodeOf<Type>>)[type];
  }
}

/** The parts of a dotted name. A `*` is an empty one. */
export const partsOf = (name: readonly Node[] = []): string[] =>
  name.map((part) => ('String' in part ? (part.String.sval ?? '') : ''));

export interface Literal {
  readonly value: string;
  readonly location?: number;
}

/** A string constant, also under a cast to a kind of text. */
export function literalOf(node: Node | undefined): Literal | undefined {
  if (node && 'TypeCast' in node) {
    const type = partsOf(node.TypeCast.typeName?.names).at(-1) ?? '';
    return ['text', 'name', 'varchar'].includes(type) ? literalOf(node.TypeCast.arg) : undefined;
  }
  if (!node || !('A_Const' in node) || !node.A_Const.sval) return undefined;
  return { value: node.A_Const.sval.sval ?? '', location: node.A_Const.location };
}

export const literalsIn = (tree: object): Literal[] =>
  [...nodesOf(tree, 'A_Const')].flatMap((constant) => literalOf({ A_Const: constant }) ?? []);
