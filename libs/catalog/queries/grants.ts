import type { TablePrivilege } from '../privileges';
import { IS_TABLE_OR_VIEW, membersOf, signatureOf } from './fragments';

/** True for the whole table, else the columns that the privilege covers. */
export type TableGrants = Readonly<Record<TablePrivilege, true | readonly string[]>>;

export interface SchemaGrantsRow {
  readonly schema: string;
  readonly bypasses: boolean;
  readonly tables: readonly (readonly [name: string, grants: TableGrants])[];
  readonly routines: readonly (readonly [name: string, signature: string])[];
}

const granted = (privilege: TablePrivilege): string => `
  case
    when has_table_privilege(r.oid, c.oid, '${privilege}') then 'true'::json
    else to_json(array(
      select attname from pg_attribute
      where attrelid = c.oid and attnum > 0 and not attisdropped and attacl is not null
        and has_column_privilege(r.oid, c.oid, attnum, '${privilege}')
      order by attnum
    ))
  end`;

/** One row for each schema that the role may use. $1: the exposed schemas. $2: the role. */
export const GRANTS = `
  select
    n.nspname as schema,
    r.rolsuper or r.rolbypassrls as bypasses,
    to_json(array(
      select json_build_array(c.relname, json_build_object(
        'select', ${granted('select')},
        'insert', ${granted('insert')},
        'update', ${granted('update')},
        'delete', case when has_table_privilege(r.oid, c.oid, 'delete') then 'true'::json else '[]' end
      ))
      from pg_class c
      where c.oid = any(${membersOf('pg_class', 'array[n.oid]')}) and ${IS_TABLE_OR_VIEW} and not relispartition
      order by c.relname
    )) as tables,
    to_json(array(
      select json_build_array(p.proname, ${signatureOf('p')}) from pg_proc p
      where p.oid = any(${membersOf('pg_proc', 'array[n.oid]')})
        and p.prokind = 'f' and has_function_privilege(r.oid, p.oid, 'execute')
      order by p.oid
    )) as routines
  from pg_namespace n, pg_roles r
  where n.nspname = any($1::name[]) and r.rolname = $2 and has_schema_privilege(r.oid, n.oid, 'usage')
  order by n.nspname`;
