import type { Pool } from 'pg';

export interface Signature {
  readonly fewest: number;
  /** Null for a variadic function. */
  readonly most: number | null;
  /** Whether it takes an argument that only PostgreSQL itself can make. */
  readonly internal: boolean;
}

/** What one server has in `pg_catalog`, which PostgreSQL searches before the project's schema. */
export interface BuiltIns {
  readonly relations: ReadonlySet<string>;
  readonly functions: ReadonlyMap<string, readonly Signature[]>;
  /** Types that turn an OID into a name from anywhere in the database, the catalogs' row types, and arrays of both. */
  readonly catalogTypes: ReadonlySet<string>;
}

// Objects from 16384 up were added after initdb, as an extension's are.
const BUILT_INS = `
  select
    array(select relname::text from pg_class where relnamespace = 'pg_catalog'::regnamespace) as relations,
    (select json_object_agg(proname, signatures) from (
       select proname, json_agg(json_build_object(
         'fewest', pronargs - pronargdefaults,
         'most', case when provariadic = 0 then pronargs end,
         'internal', 'internal'::regtype = any (proargtypes))) as signatures
       from pg_proc
       where pronamespace = 'pg_catalog'::regnamespace and (oid < 16384 or starts_with(proname, 'pg_'))
       group by proname) named) as functions,
    array(
      select t.typname::text from pg_type element join pg_type t on t.oid in (element.oid, element.typarray)
      where element.typnamespace = 'pg_catalog'::regnamespace
        and (element.typtype = 'c' or element.typname ~ '^(reg|aclitem$)')) as types`;

interface Row {
  readonly relations: string[];
  readonly functions: Record<string, Signature[]>;
  readonly types: string[];
}

export async function readBuiltIns(pool: Pool): Promise<BuiltIns> {
  const [row] = (await pool.query<Row>(BUILT_INS)).rows;
  if (!row) throw new Error('The query for built-in names gave no row');
  return {
    relations: new Set(row.relations),
    functions: new Map(Object.entries(row.functions)),
    catalogTypes: new Set(row.types),
  };
}
