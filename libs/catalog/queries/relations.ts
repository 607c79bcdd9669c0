import { columnNames, commentOn, identitySequence, namespaceName, overlapsOf, triggerFunctionsOf } from './fragments';

// From PostgreSQL 18 on, `not null` is a constraint that may leave out old rows, or those of a table's children.
const UNPROVEN_NOT_NULL = `
  exists(
    select from pg_constraint where conrelid = attrelid and contype = 'n' and conkey[1] = attnum
      and (not convalidated or connoinherit and c.relhassubclass)
  )`;

// A default names no column, so `pg_get_expr` needs no relation, and takes no lock.
const COLUMNS = `
  select json_build_object(
    'name', attname,
    'type', format_type(atttypid, -1),
    'declaredType', format_type(atttypid, atttypmod),
    'modifier', atttypmod,
    'nullable', not attnotnull or ${UNPROVEN_NOT_NULL},
    'defaultSql', case
      when attidentity <> '' then format('nextval(%L::regclass)', ${identitySequence('a')})
      when atthasdef and attgenerated = ''
        then (select pg_get_expr(adbin, 0) from pg_attrdef where adrelid = attrelid and adnum = attnum)
    end,
    'identity', case attidentity when 'a' then 'always' when 'd' then 'by default' end,
    'generated', attgenerated <> '',
    'comment', ${commentOn('pg_class', 'attrelid', 'attnum')}
  )
  from pg_attribute a where attrelid = c.oid and attnum > 0 and not attisdropped order by attnum`;

const UNIQUE_KEYS = `
  select json_build_object('primary', contype = 'p', 'columns', ${columnNames('conrelid', 'conkey')})
  from pg_constraint where conrelid = c.oid and contype in ('p', 'u') order by contype, conname`;

// A key with a parent is the copy that PostgreSQL keeps for a partition, on either side.
// Only PostgreSQL 18 and later have `conperiod`.
const FOREIGN_KEYS = `
  select json_build_object(
    'name', conname,
    'columns', ${columnNames('conrelid', 'conkey')},
    'target', confrelid::regclass,
    'targetColumns', ${columnNames('confrelid', 'confkey')},
    'cascades', confdeltype in ('c', 'n', 'd') or confupdtype in ('c', 'n', 'd'),
    'temporal', to_jsonb(k) @> '{"conperiod": true}'
  )
  from pg_constraint k where conrelid = c.oid and contype = 'f' and conparentid = 0
    and confrelid in (select unnest($1::oid[]))
  order by conname`;

const INDEXES = `
  select json_build_object(
    'name', i.relname,
    'method', (select amname from pg_am where oid = i.relam),
    'columns', ${columnNames('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')},
    'unique', indisunique,
    'primary', indisprimary,
    'valid', indisvalid,
    'predicate', pg_get_expr(indpred, indrelid)
  )
  from pg_index, lateral (select relname, relam from pg_class where oid = indexrelid offset 0) i
  where indrelid = c.oid order by i.relname`;

// The stored tree is read, since printing a rule would take locks. It numbers commands as `ev_type` does; 1 is select.
const RULES = `
  select json_build_object(
    'command', case ev_type when '2' then 'update' when '3' then 'insert' else 'delete' end,
    'returns', count(*) = 1 and bool_and(
      is_instead and ev_qual::text = '<>' and ev_action::text like '%:returningList (%'
        and ev_action::text !~ ':commandType [^1].*:commandType [^1]'
    ),
    'counted', not bool_or(is_instead) or not bool_or(is_instead and ev_qual::text <> '<>')
      and bool_or(is_instead and strpos(ev_action::text, ':commandType ' || ev_type::text) > 0)
  )
  from pg_rewrite where ev_class = c.oid and ev_type <> '1' and ev_enabled in ('O', 'A')
  group by ev_type order by ev_type`;

// The bits of `tgtype`: 4 insert, 16 update, 64 instead.
const INSTEAD_OF = `
  select command from (values ('insert', 68), ('update', 80)) as kinds(command, bits)
  where (select bool_or(tgtype & bits = bits) from pg_trigger where tgrelid = c.oid)
  order by command`;

// A bit for each command that works: 4 update, 8 insert, 16 delete. Asking a wrapper with no handler is an error.
const COMMANDS = `
  select case
    when c.relkind in ('r', 'p') then 28
    when c.relkind = 'v' or c.relkind = 'f' and (
      select fdwhandler <> 0 from pg_foreign_table
      join pg_foreign_server server on server.oid = ftserver
      join pg_foreign_data_wrapper wrapper on wrapper.oid = srvfdw
      where ftrelid = c.oid
    ) then pg_relation_is_updatable(c.oid, true)
    else 0
  end as commands offset 0`;

/** `RelationRow`s. $1: their OIDs. */
export const RELATIONS = `
  select
    c.oid::regclass::text as key,
    ${namespaceName('c.relnamespace')} as schema,
    c.relname as name,
    case c.relkind
      when 'r' then 'table' when 'p' then 'partitioned table' when 'v' then 'view'
      when 'm' then 'materialized view' when 'f' then 'foreign table'
    end as kind,
    c.relispartition as partition,
    ${commentOn('pg_class', 'c.oid')} as comment,
    commands & 8 <> 0 as insertable,
    commands & 4 <> 0 as updatable,
    commands & 16 <> 0 as deletable,
    c.relrowsecurity as "rowSecurity",
    cardinality(${triggerFunctionsOf('array[c.oid]')}) > 0 as "hasTriggers",
    case when c.relkind = 'v' then array(${INSTEAD_OF}) end as "insteadOf",
    to_json(array(${RULES})) as rules,
    ${overlapsOf('c.oid')} as "overlaps",
    to_json(array(${COLUMNS})) as columns,
    to_json(array(${UNIQUE_KEYS})) as "uniqueKeys",
    to_json(array(${FOREIGN_KEYS})) as "foreignKeys",
    to_json(array(${INDEXES})) as indexes
  from pg_class c, lateral (${COMMANDS}) allowed
  where c.oid = any($1::oid[])
  order by schema, name`;
