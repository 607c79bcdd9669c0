import type { QualifiedName, Table } from '@rowgate/catalog';

export const TABLE_ACTIONS = ['read', 'create', 'update', 'delete'] as const;
export type TableAction = (typeof TABLE_ACTIONS)[number];

/** A custom key's rights: table or function name to what may be done with it. */
export type PermissionMap = Readonly<Record<string, readonly (TableAction | 'execute')[]>>;

/** One thing that a query does, to a table or a function. */
export interface Use {
  readonly action: TableAction | 'execute';
  readonly name: string;
}

/** Narrows what grants and RLS allow. The planner asks it about every table and function that a request touches. */
export interface Access {
  /** Equal ids mean equal rules, so plans made under one serve the other. */
  readonly id: string;
  allows(action: TableAction, table: Table): boolean;
  allowsCall(routine: QualifiedName): boolean;
}

export const FULL_ACCESS: Access = { id: '', allows: () => true, allowsCall: () => true };

export function accessFromPermissions(id: string, permissions: PermissionMap): Access {
  const granted = new Map(Object.entries(permissions));
  return {
    id,
    allows: (action, table) => granted.get(table.name)?.includes(action) ?? false,
    allowsCall: (routine) => granted.get(routine.name)?.includes('execute') ?? false,
  };
}
