import { digest } from './digest';
import type { Routine, Table } from './model';
import type { Privileges, TablePrivilege } from './privileges';
import { USABLE_EXTENSIONS } from './queries/extensions';
import { GRANTS, type SchemaGrantsRow, type TableGrants } from './queries/grants';
import type { RunSql } from './transaction';

interface SchemaGrants {
  readonly tables: ReadonlyMap<string, TableGrants>;
  readonly routines: ReadonlySet<string>;
}

const overload = (name: string, signature: string): string => `${name}\0${signature}`;

export class RolePrivileges implements Privileges {
  /** Equal for equal privileges. */
  readonly version: string;
  readonly bypassesRowSecurity: boolean;
  private readonly schemas = new Map<string, SchemaGrants>();

  constructor(
    rows: readonly SchemaGrantsRow[],
    private readonly extensions: readonly string[] = [],
  ) {
    this.version = digest([rows, extensions]);
    this.bypassesRowSecurity = rows.some(({ bypasses }) => bypasses);
    for (const { schema, tables, routines } of rows) {
      this.schemas.set(schema, {
        tables: new Map(tables),
        routines: new Set(routines.map(([name, signature]) => overload(name, signature))),
      });
    }
  }

  has(privilege: TablePrivilege, table: Table, column?: string): boolean {
    const granted = this.schemas.get(table.schema)?.tables.get(table.name)?.[privilege];
    if (granted === undefined || granted === true) return granted === true;
    return column === undefined ? granted.length > 0 : granted.includes(column);
  }

  canExecute(routine: Routine): boolean {
    return this.schemas.get(routine.schema)?.routines.has(overload(routine.name, routine.signature)) ?? false;
  }

  canUseSchema(name: string): boolean {
    return this.schemas.has(name);
  }

  canUseExtension(name: string): boolean {
    return this.extensions.includes(name);
  }
}

/** Reads what a role may do in some schemas, inside `inCatalogTransaction`. An unknown role may do nothing. */
export async function readPrivileges(run: RunSql, schemas: readonly string[], role: string): Promise<RolePrivileges> {
  // A token can name any role, but PostgreSQL refuses text with a NUL in it.
  if (role.includes('\0')) return new RolePrivileges([]);
  const grants = (await run(GRANTS, [schemas, role])) as SchemaGrantsRow[];
  const extensions = (await run(USABLE_EXTENSIONS, [role])) as { name: string }[];
  return new RolePrivileges(
    grants,
    extensions.map(({ name }) => name),
  );
}
