// Pieces of SQL that several catalog queries share. Their arguments are SQL written in this folder, never input.
// They look rows up in subqueries rather than join, as a join lets the planner read a whole catalog.

/** Tests a `pg_depend` class column in a way that no index serves, which leaves the planner only the selective one. */
const isClass = (column: string, catalog: string): string => `${column}::bigint = '${catalog}'::regclass::bigint`;

/** The OIDs of one catalog's objects in some namespaces. Only `pg_depend` has an index that leads with a namespace. */
export const membersOf = (catalog: 'pg_class' | 'pg_proc' | 'pg_type', namespaces: string): string => `
  array(
    select objid from pg_depend
    where refclassid = 'pg_namespace'::regclass and refobjid = any(${namespaces}) and ${isClass('classid', catalog)}
  )`;

export const namespacesNamed = (names: string): string =>
  `array(select oid from pg_namespace where nspname = any(${names}::name[]))`;

export const namespaceName = (oid: string): string => `(select nspname from pg_namespace where oid = ${oid})`;

export const commentOn = (catalog: string, oid: string, column = '0'): string => `
  (select description from pg_description
   where objoid = ${oid} and classoid = '${catalog}'::regclass and objsubid = ${column})`;

export const columnNames = (relation: string, numbers: string): string => `
  array(
    select (select attname::text from pg_attribute where attrelid = ${relation} and attnum = listed.number)
    from unnest(${numbers}) with ordinality as listed(number, position) order by listed.position
  )`;

export const functionName = (oid: string): string => `
  (select json_build_object('schema', ${namespaceName('named.pronamespace')}, 'name', named.proname)
   from pg_proc named where named.oid = ${oid})`;

export const signatureOf = (routine: string): string => `
  array_to_string(array(
    select format_type(input.type, -1)
    from unnest(${routine}.proargtypes::oid[]) with ordinality as input(type, position) order by input.position
  ), ', ')`;

/** The relations that a view's definition names. */
export const relationsReadBy = (view: string): string => `
  array(
    select distinct used.refobjid from pg_depend used
    where used.classid = 'pg_rewrite'::regclass
      and used.objid = (select rule.oid from pg_rewrite rule where rule.ev_class = ${view} and rule.rulename = '_RETURN')
      and ${isClass('used.refclassid', 'pg_class')} and used.refobjid <> ${view}
  )`;

/** The functions of the triggers, other than foreign keys', on some relations and on their partitions. */
export const triggerFunctionsOf = (relations: string): string => `
  array(
    with recursive family(oid) as (
      select unnest(${relations})
      union all select unnest(array(select inhrelid from pg_inherits where inhparent = family.oid)) from family
    )
    select tgfoid from pg_trigger where tgrelid = any(array(select oid from family)) and not tgisinternal
  )`;

/** As JSON, the other tables that show some of a relation's rows by inheritance, or whose rows it shows. No partitions. */
export const overlapsOf = (relation: string): string => `
  to_json(array(
    with recursive below(oid) as (
      select ${relation}
      union select unnest(array(select inhrelid from pg_inherits where inhparent = below.oid)) from below
    ), above(oid) as (
      select unnest(array(select oid from below))
      union select unnest(array(select inhparent from pg_inherits where inhrelid = above.oid)) from above
    )
    select json_build_object('schema', ${namespaceName('other.relnamespace')}, 'name', other.relname) from pg_class other
    where other.oid = any(array(select oid from above)) and other.oid <> ${relation} and not other.relispartition
    order by other.oid::regclass::text collate "C"
  ))`;

/** The function of an implicit cast. */
export const castFunction = (source: string, target: string): string =>
  `(select castfunc from pg_cast where castsource = ${source} and casttarget = ${target} and castcontext = 'i')`;

/** The sequence behind an identity column. */
export const identitySequence = (attribute: string): string => `
  (select objid::regclass from pg_depend
   where refclassid = 'pg_class'::regclass and refobjid = ${attribute}.attrelid and refobjsubid = ${attribute}.attnum
     and ${isClass('classid', 'pg_class')} and deptype = 'i')`;

export const IS_TABLE_OR_VIEW = `relkind in ('r', 'p', 'v', 'm', 'f')`;
