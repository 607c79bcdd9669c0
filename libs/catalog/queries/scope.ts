import { IS_TABLE_OR_VIEW, membersOf, namespacesNamed, relationsReadBy, triggerFunctionsOf } from './fragments';

/** The OIDs of everything that a snapshot describes. Every other query starts from these. */
export interface ScopeRow {
  readonly namespaces: readonly number[];
  readonly relations: readonly number[];
  readonly routines: readonly number[];
  readonly types: readonly number[];
  /** Functions with a source text that a request may come to run. */
  readonly sources: readonly number[];
}

/**
 * Each recursion starts from an array, which the planner takes to be short. Given a row estimate, it multiplies that
 * by a thousand and spends most of the query's time clearing a hash table of that size.
 *
 * $1: the exposed schemas. $2: the extra search path.
 */
export const SCOPE = `
  with recursive
  exposed as materialized (
    select oid, reltype from pg_class
    where oid = any(${membersOf('pg_class', namespacesNamed('$1'))}) and ${IS_TABLE_OR_VIEW} and not relispartition
  ),
  reached(oid) as (
    select unnest(array(select oid from exposed))
    union select unnest(${relationsReadBy('reached.oid')}) from reached
  ),
  relations as materialized (
    select oid from pg_class where ${IS_TABLE_OR_VIEW} and oid = any(array(
      select oid from reached
      union select confrelid from pg_constraint
      where conrelid = any(array(select oid from exposed)) and contype = 'f' and conparentid = 0
    ))
  ),
  namespaces as materialized (select ${namespacesNamed('($1::name[] || $2::name[])')} as oids),
  routines as materialized (
    select p.oid, coalesce(p.proallargtypes, p.proargtypes::oid[]) || p.prorettype
      || array(select aggtranstype from pg_aggregate where aggfnoid = p.oid) as types
    from pg_proc p
    -- A scan, as pg_proc is small: pg_depend loses a function whose catalog row was edited by hand.
    where p.pronamespace = any((select oids from namespaces)::oid[])
      and p.prokind in ('f', 'a') and p.prorettype not in ('trigger'::regtype, 'event_trigger'::regtype)
      and (
        p.prokind = 'f' and p.pronamespace = any(${namespacesNamed('$1')})
        -- Elsewhere, only what can be a computed field, a computed relationship or a media handler.
        or p.pronargs - p.pronargdefaults <= 1 and p.proargtypes[0] in (select reltype from exposed)
        or p.prokind = 'a' and p.pronargs = 1 and p.proargtypes[0] = 'anyelement'::regtype
      )
  ),
  types(oid) as (
    select unnest(array(
      select atttypid from pg_attribute
      where attrelid = any(array(select oid from relations)) and attnum > 0 and not attisdropped
      union select unnest(types) from routines
      union select oid from pg_type
      where oid = any(${membersOf('pg_type', namespacesNamed('$1'))}) and typtype in ('e', 'c')
    ))
    union select unnest((
      select array[typbasetype, typelem]
        || array(select atttypid from pg_attribute where attrelid = typrelid and attnum > 0 and not attisdropped)
      from pg_type where pg_type.oid = types.oid
    )) from types
  ),
  callers as materialized (
    select (select oids from namespaces) || array(
      select pronamespace from pg_proc where oid = any(${triggerFunctionsOf('array(select oid from relations)')})
    ) as oids
  )
  select
    (select oids from namespaces) as namespaces,
    array(select oid from relations) as relations,
    array(select oid from routines) as routines,
    array(select oid from types where oid <> 0) as types,
    array(
      select p.oid from pg_proc p where p.oid = any(${membersOf('pg_proc', '(select oids from callers)::oid[]')})
        and p.prolang not in (select oid from pg_language where lanname in ('c', 'internal'))
    ) as sources`;
