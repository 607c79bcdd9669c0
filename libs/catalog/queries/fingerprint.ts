import { castFunction, identitySequence, membersOf, overlapsOf, triggerFunctionsOf } from './fragments';

/**
 * A digest of the identity and version (`xmin`) of each catalog row behind a snapshot, and of the names that a
 * snapshot prints for objects outside its scope. It locks no table, so a running migration does not hold it up.
 * OIDs and transaction ids can repeat in another cluster or after a restore, hence the server's start time.
 *
 * $1: namespaces. $2: relations. $3: routines and sources. $4: types.
 */
export const FINGERPRINT = `
  with
  owners as materialized (
    select $2::oid[] || array(select typrelid from pg_type where oid = any($4::oid[]) and typrelid <> 0) as oids
  ),
  marks(mark) as (
    select concat_ws(' ', 'server', current_database(), extract(epoch from pg_postmaster_start_time()))
    union all select concat_ws(' ', 'namespace', oid, xmin) from pg_namespace where oid = any($1::oid[])
    union all select concat_ws(' ', 'extension', e.oid, extversion, nspname, nspacl)
      from pg_extension e join pg_namespace n on n.oid = extnamespace
    union all select concat_ws(' ', 'relation', oid, xmin, oid::regclass) from pg_class where oid = any($2::oid[])
    union all select concat_ws(
        ' ', 'column', attrelid, attnum, xmin, case when attidentity <> '' then ${identitySequence('pg_attribute')} end
      ) from pg_attribute where attrelid = any((select oids from owners)::oid[]) and attnum > 0
    union all select concat_ws(' ', 'default', d.oid, d.xmin, pg_get_expr(adbin, 0))
      from pg_attrdef d where adrelid = any($2::oid[])
        and (select attgenerated from pg_attribute where attrelid = adrelid and attnum = adnum) = ''
    union all select concat_ws(' ', 'constraint', oid, xmin) from pg_constraint where conrelid = any($2::oid[])
    union all select concat_ws(' ', 'index', indexrelid, xmin, indisvalid, indexrelid::regclass)
      from pg_index where indrelid = any($2::oid[])
    union all select concat_ws(' ', 'rule', oid, xmin) from pg_rewrite where ev_class = any($2::oid[])
    union all select concat_ws(' ', 'trigger', oid, xmin) from pg_trigger where tgrelid = any($2::oid[])
    union all select concat_ws(' ', 'partition triggers', oid, cardinality(${triggerFunctionsOf('array[pg_class.oid]')}))
      from pg_class where oid = any($2::oid[]) and relhassubclass
    union all select concat_ws(' ', 'overlaps', oid, ${overlapsOf('c.oid')}) from pg_class c
      where oid = any($2::oid[]) and (relhassubclass or (select true from pg_inherits where inhrelid = c.oid limit 1))
    union all select concat_ws(' ', 'routine', oid, xmin) from pg_proc where oid = any($3::oid[])
    union all select concat_ws(' ', 'aggregate', aggfnoid::oid, xmin) from pg_aggregate where aggfnoid = any($3::oid[])
    union all select concat_ws(' ', 'type', t.oid, xmin, t.oid::regtype, case when typtype = 'd' then concat_ws(
        ' ',
        pg_get_expr(typdefaultbin, 0),
        ${castFunction('t.oid', "'json'::regtype")}::regprocedure,
        ${castFunction("'json'::regtype", 't.oid')}::regprocedure,
        ${castFunction("'text'::regtype", 't.oid')}::regprocedure
      ) end) from pg_type t where t.oid = any($4::oid[] || ${membersOf('pg_type', '$1::oid[]')})
    union all select concat_ws(' ', 'label', oid, xmin) from pg_enum where enumtypid = any($4::oid[])
    union all select concat_ws(' ', 'comment', classoid, objoid, objsubid, xmin)
      from pg_description where objoid = any($1::oid[] || $2::oid[] || $3::oid[])
  )
  select encode(sha256(convert_to(string_agg(mark, ',' order by mark collate "C"), 'UTF8')), 'hex') as fingerprint
  from marks`;
