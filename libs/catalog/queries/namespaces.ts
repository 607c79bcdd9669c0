import { commentOn, membersOf } from './fragments';

/** `NamespaceRow`s. $1: their OIDs. */
export const NAMESPACES = `
  select
    nspname as name,
    ${commentOn('pg_namespace', 'n.oid')} as comment,
    array(
      select typname::text from pg_type
      where oid = any(${membersOf('pg_type', 'array[n.oid]')})
        and typisdefined and typtype <> 'c' and (typtype = 'd' or typcategory <> 'A')
      order by typname
    ) as "castableTypes"
  from pg_namespace n where n.oid = any($1::oid[])
  order by nspname`;
