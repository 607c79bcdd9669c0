import { SCHEMA } from './fragments';

export interface ColumnRow {
  readonly table: string;
  readonly name: string;
  /** The name as PostgreSQL prints it in an expression. */
  readonly printed: string;
  /** The name, schema and `typcategory` of its type, beneath all domains. */
  readonly type: string;
  readonly typeSchema: string;
  readonly category: string;
  /** A vector's dimension, or -1. */
  readonly modifier: number;
  /** The type, or an array's element type, has a default B-tree operator class. */
  readonly sortable: boolean;
  /** Its comparisons may run before a policy's, and so in an index scan under row security. */
  readonly leakproof: boolean;
}

// `beneath` steps through domains, then into an array's element and through that one's domains.
export const COLUMNS = `
  select c.relname as table, a.attname as name, quote_ident(a.attname) as printed, a.atttypmod as modifier,
         base.typname as type, n.nspname as "typeSchema", base.typcategory as category,
         innermost.typtype in ('e', 'r', 'm') or class.oid is not null as sortable,
         base.typcategory <> 'A' and exists (
           select from pg_amop join pg_operator o on o.oid = amopopr join pg_proc p on p.oid = o.oprcode
           where amopfamily = class.opcfamily and amoplefttype = class.opcintype and amoprighttype = class.opcintype
             and amopstrategy = 3 and p.proleakproof
         ) as leakproof
  from pg_class c
  join pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
  cross join lateral (
    with recursive beneath (oid, depth) as (
      select a.atttypid, 0
      union all
      select case t.typtype when 'd' then t.typbasetype else t.typelem end, depth + 1
      from beneath join pg_type t using (oid)
      where t.typtype = 'd' or t.typcategory = 'A'
    )
    select array_agg(oid order by depth) as types from beneath join pg_type t using (oid) where t.typtype <> 'd'
  ) chain
  join pg_type base on base.oid = chain.types[1]
  join pg_namespace n on n.oid = base.typnamespace
  join pg_type innermost on innermost.oid = chain.types[cardinality(chain.types)]
  left join lateral (
    select o.oid, o.opcfamily, o.opcintype
    from pg_opclass o join pg_am m on m.oid = o.opcmethod
    where m.amname = 'btree' and o.opcdefault
      and (o.opcintype = innermost.oid or o.opcintype in (
        select casttarget from pg_cast where castsource = innermost.oid and castmethod = 'b' and castcontext = 'i'))
    order by o.opcintype = innermost.oid desc
    limit 1
  ) class on true
  where c.relnamespace = ${SCHEMA} and c.relkind in ('r', 'p', 'm') and not c.relispartition
  order by c.relname, a.attnum`;
