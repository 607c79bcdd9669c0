import type { Column, QualifiedName, Routine, Table, TablePrivilege } from '@rowgate/catalog';
import { TABLE_ACTIONS, type TableAction } from '@rowgate/compiler';
import type { ColumnAction, Viewer } from './visible-model';

const PRIVILEGE: Record<TableAction, TablePrivilege> = {
  read: 'select',
  create: 'insert',
  update: 'update',
  delete: 'delete',
};

/** Answers what a viewer may do, once grants, the caller's access and the ban on anonymous writes all agree. */
export class Rights {
  constructor(readonly viewer: Viewer) {}

  table({ schema, name }: QualifiedName): Table | undefined {
    return this.viewer.catalog.schemas.get(schema)?.tables.get(name);
  }

  onTable(table: Table): TableAction[] {
    return TABLE_ACTIONS.filter((action) => this.may(action, table));
  }

  onColumn(table: Table, column: Column): ColumnAction[] {
    const possible: ColumnAction[] = ['read'];
    if (!column.generated && column.identity !== 'always') {
      if (!column.closedTo?.includes('insert')) possible.push('create');
      if (!column.closedTo?.includes('update')) possible.push('update');
    }
    return possible.filter((action) => this.may(action, table, column.name));
  }

  mayRead(table: Table, columns: readonly string[]): boolean {
    return this.may('read', table) && columns.every((column) => this.may('read', table, column));
  }

  mayReadAll(table: Table): boolean {
    return this.mayRead(table, [...table.columns.keys()]);
  }

  /** A volatile function counts as a write. */
  mayCall(routine: Routine): boolean {
    const { privileges, access, mayWrite } = this.viewer;
    return (
      (mayWrite || routine.volatility !== 'volatile') && privileges.canExecute(routine) && access.allowsCall(routine)
    );
  }

  overloads({ schema, name }: QualifiedName): readonly Routine[] {
    return this.viewer.catalog.schemas.get(schema)?.routines.get(name) ?? [];
  }

  /** A preset column is not the caller's to write. */
  leavesOpen(action: ColumnAction, table: Table, column: string): boolean {
    const { allowsColumn, presets } = this.viewer.access;
    if (action !== 'read' && presets?.(action, table).some(([name]) => name === column)) return false;
    return allowsColumn?.(action, table, column) ?? true;
  }

  private may(action: TableAction, table: Table, column?: string): boolean {
    const { privileges, access, mayWrite } = this.viewer;
    const supported = { read: true, create: table.insertable, update: table.updatable, delete: table.deletable };
    if (!supported[action] || (action !== 'read' && !mayWrite)) return false;
    if (column !== undefined && action !== 'delete' && !this.leavesOpen(action, table, column)) return false;
    return access.allows(action, table) && privileges.has(PRIVILEGE[action], table, column);
  }
}
