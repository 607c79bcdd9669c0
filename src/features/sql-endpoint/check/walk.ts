import type { Node, WithClause } from 'libpg-query';

/** The names of the common table expressions that a part of a statement can see, innermost first. */
export interface CteScope {
  readonly name: string | undefined;
  readonly outer: CteScope | undefined;
}

/** An object or list of the parse tree, and the key that it stands under: its node type, or its parent's field. */
export interface Visit {
  readonly key: string;
  readonly value: object;
  readonly scope: CteScope | undefined;
}

/** The parts of a dotted name. A star or a subscript is none. */
export const partsOf = (list: object | undefined): string[] =>
  Array.isArray(list) ? (list as Node[]).flatMap((node) => ('String' in node ? [node.String.sval ?? ''] : [])) : [];

export const lastName = (list: object | undefined): string => partsOf(list).at(-1) ?? '';

export function isCte(scope: CteScope | undefined, name: string): boolean {
  for (let entry = scope; entry; entry = entry.outer) if (entry.name === name) return true;
  return false;
}

/** Every part of a tree, whatever its type, so that nothing hides in an unforeseen node. Needs no call stack. */
export function* walk(root: object): Generator<Visit> {
  const pending: Visit[] = [{ key: '', value: root, scope: undefined }];
  for (let visit = pending.pop(); visit; visit = pending.pop()) {
    yield visit;
    const { ctes = [], recursive } = (visit.value as { withClause?: WithClause }).withClause ?? {};
    let { scope } = visit;
    const definitions = ctes.map((value) => {
      const earlier = scope;
      scope = { name: 'CommonTableExpr' in value ? value.CommonTableExpr.ctename : undefined, outer: earlier };
      return { value, earlier };
    });
    for (const { value, earlier } of definitions) pending.push({ key: '', value, scope: recursive ? scope : earlier });
    for (const [key, value] of Object.entries(visit.value) as [string, unknown][]) {
      if (key !== 'withClause' && typeof value === 'object' && value !== null) pending.push({ key, value, scope });
    }
  }
}
