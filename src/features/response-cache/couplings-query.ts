/** What ties one table or view to others. */
export interface Coupling {
  readonly name: string;
  /** Where its rows are too: a view's sources, and the parents and children of partitions or inheritance. */
  readonly parts: readonly string[];
  /** The tables that its policies look at. */
  readonly consults: readonly string[];
  /** A policy or its definition calls a function that may read any table, or a cast or operator of its columns does. */
  readonly readsAnything: boolean;
  /** A write sets off a trigger, a rule, a cascade or a volatile function, or goes to another server. */
  readonly writesAnything: boolean;
  /** A policy or its definition mentions a `request.*` setting other than the claims. */
  readonly readsRequest: boolean;
  /** Some function of the schema does. */
  readonly functionsReadRequest: boolean;
}

const MENTIONS_REQUEST = String.raw`~* '\mrequest\M(?![.]jwt)'`;

// A set of objects is a query that gives the catalog and the oid of each.
const POLICIES = `select tableoid, oid from pg_policy where polrelid = c.oid`;
const RULES = `select tableoid, oid from pg_rewrite where ev_class = c.oid`;
const DEFAULTS_AND_CHECKS = `
  select tableoid, oid from pg_attrdef where adrelid = c.oid
  union all select tableoid, oid from pg_constraint where conrelid = c.oid`;

const columnTypes = (relation: string): string =>
  `select 'pg_type'::regclass::oid, atttypid from pg_attribute where attrelid = ${relation} and attnum > 0`;

const tablesUsedBy = (objects: string): string => `
  select refobjid from (${objects}) o (catalog, id) join pg_depend on (classid, objid) = (o.catalog, o.id)
  where refclassid = 'pg_class'::regclass`;

const namesOf = (oids: string): string =>
  `array(select relname::text from pg_class where oid = any(array(${oids})) and oid <> c.oid)`;

/**
 * The members of one catalog that these objects lead to: an operator or an aggregate to its functions, an array or a
 * composite to its parts, and a domain to its default and checks. PostgreSQL records no dependency on its own objects.
 */
const reached = (target: string, objects: string): string => `array(
  with recursive found (catalog, id) as (
    (${objects})
    union
    select next.* from found left join pg_type t on found.catalog = t.tableoid and t.oid = found.id, lateral (
      select refclassid, refobjid from pg_depend
      where (classid, objid) = (found.catalog, found.id)
        and refclassid in ('pg_proc'::regclass, 'pg_operator'::regclass, 'pg_type'::regclass)
        and (t.typtype = 'b' and refclassid = 'pg_proc'::regclass) is not true
      union all select tableoid, oid from pg_constraint where contypid = t.oid
      union all ${columnTypes('t.typrelid')}) next)
  select id from found where catalog = '${target}'::regclass)`;

// A request can set these off by itself, with a cast, a filter or an order. An immutable one is taken at its word.
const CASTS_AND_OPERATORS = `
  select p.tableoid, p.oid
  from unnest(${reached('pg_type', columnTypes('c.oid'))}) as types (id), lateral (
    select castfunc from pg_cast where castsource = types.id
    union all select coalesce(k.castfunc, o.oprcode::oid) from pg_depend d
      left join pg_cast k on (d.classid, d.objid) = (k.tableoid, k.oid)
      left join pg_operator o on (d.classid, d.objid) = (o.tableoid, o.oid)
    where d.refclassid = 'pg_type'::regclass and d.refobjid = types.id
      and d.classid in ('pg_cast'::regclass, 'pg_operator'::regclass)) as behind (id)
  join pg_proc p on p.oid = behind.id
  where p.provolatile <> 'i' and p.pronamespace = c.relnamespace`;

const READ_WITH = `${POLICIES} union all ${RULES} union all ${CASTS_AND_OPERATORS}`;
const WRITTEN_WITH = `${READ_WITH} union all ${DEFAULTS_AND_CHECKS} union all ${columnTypes('c.oid')}`;

const COMPILED = `prolang in (select oid from pg_language where lanname in ('c', 'internal'))`;
const MAY_READ = `not (provolatile = 'i' and ${COMPILED})`;
// An extension's volatile functions, such as those that make a UUID, write nothing.
const MAY_WRITE = `provolatile = 'v' and (pronamespace = c.relnamespace or not ${COMPILED})`;

// The functions of `auth` read only the claims.
const callsAny = (objects: string, test: string): string => `
  exists(select from pg_proc where oid = any(${reached('pg_proc', objects)}) and ${test}
    and pronamespace is distinct from to_regnamespace('auth'))`;

const membersOf = (catalog: string): string => `
  array(select objid from pg_depend where refclassid = 'pg_namespace'::regclass and classid = '${catalog}'::regclass
    and refobjid = any(array(select oid from pg_namespace where nspname = any($1::name[]) or starts_with(nspname, $2))))`;

/** `Coupling`s. $1: the schemas. $2: what the names of further ones start with. */
export const COUPLINGS = `
  select
    c.relname as name,
    ${namesOf(`${tablesUsedBy(RULES)}
      union all select inhrelid from pg_inherits where inhparent = c.oid
      union all select inhparent from pg_inherits where inhrelid = c.oid`)} as parts,
    ${namesOf(tablesUsedBy(POLICIES))} as consults,
    c.relkind = 'f' or ${callsAny(READ_WITH, MAY_READ)} as "readsAnything",
    c.relkind = 'f'
      or exists(select from pg_trigger t where tgrelid = c.oid and (not tgisinternal or exists(
        select from pg_constraint where oid = t.tgconstraint and confrelid = c.oid
          and (confdeltype in ('c', 'n', 'd') or confupdtype in ('c', 'n', 'd')))))
      or exists(select from pg_rewrite where ev_class = c.oid and rulename <> '_RETURN')
      or ${callsAny(WRITTEN_WITH, MAY_WRITE)} as "writesAnything",
    exists(select from pg_policy where polrelid = c.oid and pg_get_expr(polqual, polrelid) ${MENTIONS_REQUEST})
      or (c.relkind = 'v' and pg_get_viewdef(c.oid) ${MENTIONS_REQUEST}) as "readsRequest",
    exists(
      select from pg_proc where oid = any(${membersOf('pg_proc')})
        and concat(prosrc, pg_get_function_sqlbody(oid), pg_get_function_arguments(oid)) ${MENTIONS_REQUEST}
    ) as "functionsReadRequest"
  from pg_class c
  where c.oid = any(${membersOf('pg_class')}) and c.relkind in ('r', 'p', 'v', 'm', 'f')`;
