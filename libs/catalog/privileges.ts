import type { Routine, Table } from './model';

export type TablePrivilege = 'select' | 'insert' | 'update' | 'delete';

/** What PostgreSQL grants one role. PostgreSQL enforces it; Rowgate uses it to decide what to show and suggest. */
export interface Privileges {
  /** With no column: on the table or on any of its columns. */
  has(privilege: TablePrivilege, table: Table, column?: string): boolean;
  canExecute(routine: Routine): boolean;
  /** For exposed schemas. */
  canUseSchema(name: string): boolean;
  /** Whether the role may use the schema that the extension is installed in. */
  canUseExtension(name: string): boolean;
  readonly bypassesRowSecurity: boolean;
}
