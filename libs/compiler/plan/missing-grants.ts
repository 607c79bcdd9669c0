import type { Column, TablePrivilege } from '@rowgate/catalog';
import type { PlanContext } from './context';
import type { Plan, WritePlan } from './plan';

export interface Grant {
  readonly privilege: TablePrivilege | 'execute';
  readonly name: string;
  /** For a function: its argument types. */
  readonly signature?: string;
}

function writePrivileges(action: WritePlan): TablePrivilege[] {
  if (action.kind !== 'insert' || !action.onConflict) return [action.kind];
  return action.onConflict.action === 'merge' ? ['insert', 'update', 'select'] : ['insert', 'select'];
}

function columnsFor(write: WritePlan, privilege: TablePrivilege): readonly Column[] {
  if (write.kind === 'delete') return [];
  if (write.kind === 'update' || privilege !== 'update') return write.payload.columns;
  const { replaced = [], kept } = write.onConflict ?? {};
  return kept ? [kept] : replaced;
}

export function withDescendants(write: WritePlan): WritePlan[] {
  return [write, ...(write.kind === 'insert' ? (write.children ?? []).flatMap(withDescendants) : [])];
}

/** The grants that a plan needs and its role seems to lack: the hint, should PostgreSQL refuse it. */
export function missingGrants({ env: { privileges }, relations }: PlanContext, { action }: Plan): Grant[] {
  const grants: Grant[] = [];
  const writes = action && action.kind !== 'call' ? withDescendants(action) : [];
  if (action?.kind === 'call') {
    const { routine } = action;
    if (!privileges.canExecute(routine))
      grants.push({ privilege: 'execute', name: routine.name, signature: routine.signature });
  }
  for (const write of writes) {
    for (const privilege of writePrivileges(write)) {
      const columns = columnsFor(write, privilege).map(({ name }) => name);
      if ([undefined, ...columns].every((column) => privileges.has(privilege, write.table, column))) continue;
      grants.push({ privilege, name: write.table.name });
    }
  }

  for (const relation of relations) {
    const { table, source, usedColumns } = relation;
    if (!table || (action?.kind === 'call' && source.kind === 'action')) continue;
    const written = writes.some((write) => relation === write.target || relation === write.written);
    const columns = written ? [...usedColumns] : [undefined, ...usedColumns];
    if (columns.every((column) => privileges.has('select', table, column))) continue;
    if (!grants.some(({ privilege, name }) => privilege === 'select' && name === table.name)) {
      grants.push({ privilege: 'select', name: table.name });
    }
  }
  return grants;
}
