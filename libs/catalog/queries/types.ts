import { castFunction, functionName, namespaceName } from './fragments';

const DOMAIN = `
  json_build_object(
    'over', format_type(t.typbasetype, -1),
    'declaredType', format_type(t.typbasetype, t.typtypmod),
    'modifier', t.typtypmod,
    'notNull', t.typnotnull,
    'defaultSql', pg_get_expr(t.typdefaultbin, 0),
    'toJson', ${functionName(castFunction('t.oid', "'json'::regtype"))},
    'fromJson', ${functionName(castFunction("'json'::regtype", 't.oid'))},
    'fromText', ${functionName(castFunction("'text'::regtype", 't.oid'))}
  )`;

/** Times of day share the category of dates. */
const isDate = (type: string): string =>
  `${type}.typcategory = 'D' and ${type}.typsend not in ('time_send'::regproc, 'timetz_send'::regproc)`;

const DATED = `
  case when t.typtype in ('r', 'm') then (
    select (select ${isDate('bound')} from pg_type bound where bound.oid = rngsubtype)
    from pg_range where t.oid in (rngtypid, rngmultitypid)
  ) else ${isDate('t')} end`;

/** `TypeRow`s. $1: their OIDs. */
export const TYPES = `
  select
    format_type(t.oid, -1) as key,
    ${namespaceName('t.typnamespace')} as schema,
    t.typname as name,
    t.typcategory::text as category,
    ${functionName('t.typsend')} as send,
    case when t.typcategory = 'A' and t.typelem <> 0 then format_type(t.typelem, -1) end as element,
    ${DATED} as dated,
    case when t.typtype = 'e' then
      array(select enumlabel::text from pg_enum where enumtypid = t.oid order by enumsortorder)
    end as "enumLabels",
    case when t.typtype = 'c' then to_json(array(
      select json_build_object('name', attname, 'type', format_type(atttypid, -1))
      from pg_attribute where attrelid = t.typrelid and attnum > 0 and not attisdropped order by attnum
    )) end as attributes,
    t.typrelid <> 0 and (select relkind <> 'c' from pg_class where oid = t.typrelid) as "ofRelation",
    case when t.typtype = 'd' then ${DOMAIN} end as domain
  from pg_type t
  where t.oid = any($1::oid[])
  order by schema, name`;
