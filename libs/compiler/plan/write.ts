import type { Selection, Write } from '@rowgate/ast';
import type { Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import type { Plan, WritePlan } from './plan';
import { negotiate } from './representation';
import { planSelect } from './select';
import { planChildren } from './write-children';
import { planInsert, planPut } from './write-conflict';
import { planFilter } from './write-filter';
import { planTarget } from './write-payload';
import { planUpdate } from './write-update';

const ACTION_OF = { insert: 'create', put: 'create', update: 'update', delete: 'delete' } as const;

function planAction(context: PlanContext, table: Table, operation: Write): WritePlan {
  const base = planTarget(context, ACTION_OF[operation.kind], table);
  switch (operation.kind) {
    case 'insert':
      return {
        ...planInsert(context, base, operation),
        children: operation.children && planChildren(context, base.written, operation.children),
      };
    case 'put':
      return planPut(context, base, operation);
    case 'update':
      return planUpdate(context, base, operation);
    case 'delete':
      return { ...base, kind: 'delete', where: planFilter(context, base, operation) };
  }
}

/** What picked the rows is not asked again of the answer, since the write may have changed what it tested. */
function answerSelection({ kind, selection }: Write): Selection {
  const picked = kind === 'update' || kind === 'delete';
  const items = selection.items.map((item) => (picked && item.kind === 'embed' ? { ...item, inner: false } : item));
  return { ...selection, items, where: [] };
}

/** A check of the written rows needs them returned, so it rules out a bare write. */
function canRunBare(action: WritePlan): boolean {
  if (action.check.length > 0 || !action.table.ruledWrites.some(({ command }) => command === action.kind)) return false;
  if (action.kind === 'update') return action.payload.columns.length > action.key.length || action.changes.length > 0;
  return action.kind === 'delete' || !action.children;
}

/** Without a stated wish, rows come back only where that cannot fail the write. */
function chooseContent(
  context: PlanContext,
  { table, written }: WritePlan,
  { answer, selection }: Write,
  bare: boolean,
): Plan['content'] {
  if (bare && answer.content !== 'rows') return 'none';
  const showsKey = table.primaryKey.length > 0 && table.primaryKey.every((name) => written.attributes.has(name));
  if (answer.content === 'key' && !showsKey) return 'none';
  if (answer.content !== 'default' && answer.content !== 'readable') return answer.content;
  const columns = selection.items.some((item) => item.kind === 'all') ? [...written.attributes.keys()] : [undefined];
  const readable = columns.every((column) => context.may('read', table, column));
  const wanted = answer.content === 'readable' || context.env.settings.defaultReturn === 'representation';
  return wanted && readable ? 'rows' : 'none';
}

export function planWrite(context: PlanContext, operation: Write): Plan {
  const { answer, selection } = operation;
  const table = context.table(operation.name);
  const action = planAction(context, table, operation);
  if (!{ insert: table.insertable, update: table.updatable, delete: table.deletable }[action.kind]) {
    throw errors.notWritable(action.kind, table.name);
  }
  const representation = negotiate(context, answer, selection, { table, use: 'return' });
  if (representation.explain && action.kind === 'insert' && action.children) {
    throw errors.notSupported('A plan of a nested insert');
  }
  const bare = canRunBare(action) && !representation.explain;
  const content = chooseContent(context, action, operation, bare);

  if (content !== 'none') context.authorize('read', table);
  if (content === 'key') for (const name of table.primaryKey) action.written.column(name);
  const origin = { from: [action.written], links: [] } as const;
  const select = content === 'rows' ? planSelect(context, origin, answerSelection(operation)) : undefined;
  return { action, select, representation, content, count: answer.count, readOnly: false, bare: bare && !select };
}
