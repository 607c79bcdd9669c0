import type { Operation, Selection, Value } from '@rowgate/ast';

function narrow(selection: Selection, tooLarge: (limit: number) => boolean): Selection {
  let { items } = selection;
  for (const [index, item] of selection.items.entries()) {
    if (item.kind !== 'embed') continue;
    const child = narrow(item.selection, tooLarge);
    if (child !== item.selection) items = items.with(index, { ...item, selection: child });
  }
  const limit = selection.limit !== undefined && tooLarge(selection.limit) ? undefined : selection.limit;
  return items === selection.items && limit === selection.limit ? selection : { ...selection, items, limit };
}

/**
 * Removes the limits that are larger than `maxRows`, so that the planner, which sees no values, can put `maxRows`
 * wherever no limit is left. It runs before the plan cache.
 */
export function dropLimitsOver(maxRows: number | null, operation: Operation, values: readonly Value[]): Operation {
  if (maxRows === null) return operation;
  const selection = narrow(operation.selection, (slot) => Number(values[slot]) > maxRows);
  return selection === operation.selection ? operation : { ...operation, selection };
}
