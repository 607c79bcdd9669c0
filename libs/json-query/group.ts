import type { Selection } from '@rowgate/ast';
import type { DocumentNode } from './document-node';
import type { ParseContext } from './parse-context';

/** `group` names every plain entry of the select, by alias or by column, and may name other columns too. */
export function withGroup(context: ParseContext, selection: Selection, node: DocumentNode | undefined): Selection {
  const names = (node?.items() ?? []).map((item) => {
    context.spend('conditions', item);
    return item.name();
  });
  if (!node || names.length === 0) return selection;
  const grouped = new Set(names);
  const others = new Set(names);
  for (const item of selection.items) {
    if (item.kind === 'all') node.fail('a group needs a "select" that names its columns');
    if (item.kind !== 'field') continue;
    const shown = item.alias ?? item.field.name;
    if (grouped.has(shown)) others.delete(shown);
    else if (!grouped.has(item.field.name)) node.fail(`"${shown}" is selected, so group by it or aggregate it`);
  }
  return { ...selection, group: [...others].map((name) => ({ name, path: [] })) };
}
