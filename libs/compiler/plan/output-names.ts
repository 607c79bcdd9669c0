import type { SelectItem } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { Expression, Join, Output, SelectPlan } from './plan';

const isInner = (item: SelectItem): boolean => item.kind === 'embed' && item.inner;

/** What decides the value that an item gives. For a spread that is its rows, whichever columns it takes from them. */
function describe(item: SelectItem): string {
  if (item.kind !== 'embed') return JSON.stringify({ ...item, alias: undefined });
  const { target, hint, spread, selection } = item;
  const items = spread ? selection.items.filter(isInner) : selection.items;
  return JSON.stringify([target, hint, spread, { ...selection, items }]);
}

/** The name of the column that a value shows unchanged. */
function columnOf(value: Expression | undefined): string | undefined {
  if (value?.kind === 'represent' || value?.kind === 'vector-json') return columnOf(value.of);
  return value?.kind === 'column' ? value.name : undefined;
}

/** Whether one of a join's outputs is the other side of the foreign key that has the parent's `column`. */
function showsKey(
  { select: { where, from } }: Join,
  outputs: readonly (Output | undefined)[],
  column: string,
): boolean {
  return where.some(
    (link) =>
      link.kind === 'link' &&
      link.right.kind === 'column' &&
      !from.includes(link.right.relation) &&
      link.right.name === column &&
      outputs.some((output) => !output?.aggregate && columnOf(output?.value) === columnOf(link.left)),
  );
}

/** `*,id::text` and `*,author(*)` put a fuller form of a column in its place, where JSON parsers keep the last. */
function restates({ value, aggregate }: Output, earlier: Output): boolean {
  const column = earlier.aggregate || aggregate ? undefined : columnOf(earlier.value);
  if (column === undefined) return false;
  if (value.kind === 'cast') return earlier.items?.[0]?.kind === 'all' && columnOf(value.of) === column;
  if (value.kind === 'joined-object') return showsKey(value.join, value.join.select.outputs, column);
  if (value.kind !== 'joined-column') return columnOf(value) === column;
  return value.join.required && showsKey(value.join, [value.join.select.outputs[value.index]], column);
}

/** Refuses a key that would stand for two values in one object. The same value twice loses nothing. */
export function checkOutputNames({ from: [relation], outputs }: SelectPlan): void {
  const descriptions = new Map<SelectItem, string>();
  const described = (item: SelectItem, { name }: Output): string => {
    if (item.kind === 'all') return describe({ kind: 'field', field: { name, path: [] } });
    const description = descriptions.get(item) ?? describe(item);
    descriptions.set(item, description);
    return description;
  };
  const sourceOf = (output: Output): string[] => (output.items ?? []).map((item) => described(item, output));

  const byName = new Map<string, Output>();
  for (const output of outputs) {
    const earlier = byName.get(output.name);
    byName.set(output.name, output);
    if (!earlier || restates(output, earlier)) continue;
    const [one, other] = [sourceOf(earlier), sourceOf(output)];
    if (one.length !== other.length || one.some((step, index) => step !== other[index])) {
      throw errors.repeatedKey(relation.name, output.name);
    }
  }
}
