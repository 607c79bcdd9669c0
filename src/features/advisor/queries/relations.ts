import { apiRolesWhere, directGrantees, type Exposed, SCHEMA } from './fragments';

export interface RelationRow extends Exposed {
  readonly name: string;
  /** `relkind`: a table, a partitioned table, a view or a materialized view. */
  readonly kind: 'r' | 'p' | 'v' | 'm';
  readonly rowSecurity: boolean;
  /** The tables with row security that a view reads with its owner's rights. */
  readonly bypasses: readonly string[];
}

const isInvoker = (view: string): string =>
  `coalesce((select option_value::boolean from pg_options_to_table(${view}.reloptions)
             where option_name = 'security_invoker'), false)`;

// An invoker view reads as the caller even from inside another view, but a materialized view has stored its rows.
const BYPASSES = `
  with recursive reads (oid, stored) as (
    select c.oid, c.relkind = 'm'
    union
    select d.refobjid, reads.stored or v.relkind = 'm'
    from reads
    join pg_class v on v.oid = reads.oid and v.relkind in ('v', 'm') and (reads.stored or not ${isInvoker('v')})
    join pg_rewrite w on w.ev_class = v.oid
    join pg_depend d on d.classid = 'pg_rewrite'::regclass and d.objid = w.oid and d.refclassid = 'pg_class'::regclass
  )
  select distinct t.relname::text
  from reads join pg_class t using (oid) join pg_roles owner on owner.oid = c.relowner
  where t.relrowsecurity and t.oid <> c.oid
    and (reads.stored or not t.relforcerowsecurity or owner.rolsuper or owner.rolbypassrls)
  order by 1`;

/** Partitions are left out, as they have no routes. */
export const RELATIONS = `
  select c.relname as name, c.relkind as kind, c.relrowsecurity as "rowSecurity",
         ${apiRolesWhere(`has_any_column_privilege(api.role, c.oid, 'select, insert, update')
                          or has_table_privilege(api.role, c.oid, 'delete')`)} as "exposedTo",
         ${directGrantees('c.relacl')} as "directGrantees",
         array(${BYPASSES}) as bypasses
  from pg_class c
  where c.relnamespace = ${SCHEMA} and c.relkind in ('r', 'p', 'v', 'm') and not c.relispartition
  order by c.relname`;
