/** What ties one table or view to others. */
export interface Coupling {
  readonly name: string;
  /** Where its rows are too: a view's sources, and the parents and children of partitions or inheritance. */
  readonly parts: readonly string[];
  /** The tables that its policies look at. */
  readonly consults: readonly string[];
  /** A policy or its definition calls a function that may read any table. */
  readonly readsAnything: boolean;
  /** A write sets off a trigger, a rule, a cascade or a volatile function, or goes to another server. */
  readonly writesAnything: boolean;
  /** A policy or its definition mentions a `request.*` setting other than the claims. */
  readonly readsRequest: boolean;
  /** Some function of the schema does. */
  readonly functionsReadRequest: boolean;
}

const MENTIONS_REQUEST = String.raw`~* '\mrequest\M(?![.]jwt)'`;

const usedBy = (catalog: string, owned: string, kind: string): string => `
  select refobjid from pg_depend
  where classid = '${catalog}'::regclass and objid = any(array(${owned})) and refclassid = '${kind}'::regclass`;

const byPolicies = (kind: string): string =>
  usedBy('pg_policy', 'select oid from pg_policy where polrelid = c.oid', kind);
const byRules = (kind: string): string =>
  usedBy('pg_rewrite', 'select oid from pg_rewrite where ev_class = c.oid', kind);

const namesOf = (oids: string): string =>
  `array(select relname::text from pg_class where oid = any(array(${oids})) and oid <> c.oid)`;

// PostgreSQL records no dependency on its own functions, and those of `auth` read only the claims.
const callsAny = (oids: string, test: string): string => `
  exists(select from pg_proc where oid = any(array(${oids})) and ${test}
    and pronamespace is distinct from to_regnamespace('auth'))`;

const READ_CALLS = `${byPolicies('pg_proc')} union all ${byRules('pg_proc')}`;
const WRITE_CALLS = `${READ_CALLS}
  union all ${usedBy('pg_attrdef', 'select oid from pg_attrdef where adrelid = c.oid', 'pg_proc')}
  union all ${usedBy('pg_constraint', 'select oid from pg_constraint where conrelid = c.oid', 'pg_proc')}`;

const membersOf = (catalog: string): string => `
  array(select objid from pg_depend where refclassid = 'pg_namespace'::regclass and classid = '${catalog}'::regclass
    and refobjid = any(array(select oid from pg_namespace where nspname = any($1::name[]))))`;

/** `Coupling`s. $1: the schemas. */
export const COUPLINGS = `
  select
    c.relname as name,
    ${namesOf(`${byRules('pg_class')}
      union all select inhrelid from pg_inherits where inhparent = c.oid
      union all select inhparent from pg_inherits where inhrelid = c.oid`)} as parts,
    ${namesOf(byPolicies('pg_class'))} as consults,
    c.relkind = 'f' or ${callsAny(READ_CALLS, 'true')} as "readsAnything",
    c.relkind = 'f'
      or exists(select from pg_trigger t where tgrelid = c.oid and (not tgisinternal or exists(
        select from pg_constraint where oid = t.tgconstraint and confrelid = c.oid
          and (confdeltype in ('c', 'n', 'd') or confupdtype in ('c', 'n', 'd')))))
      or exists(select from pg_rewrite where ev_class = c.oid and rulename <> '_RETURN')
      or ${callsAny(WRITE_CALLS, `provolatile = 'v' and pronamespace = c.relnamespace`)} as "writesAnything",
    exists(select from pg_policy where polrelid = c.oid and pg_get_expr(polqual, polrelid) ${MENTIONS_REQUEST})
      or (c.relkind = 'v' and pg_get_viewdef(c.oid) ${MENTIONS_REQUEST}) as "readsRequest",
    exists(
      select from pg_proc where oid = any(${membersOf('pg_proc')})
        and concat(prosrc, pg_get_function_sqlbody(oid), pg_get_function_arguments(oid)) ${MENTIONS_REQUEST}
    ) as "functionsReadRequest"
  from pg_class c
  where c.oid = any(${membersOf('pg_class')}) and c.relkind in ('r', 'p', 'v', 'm', 'f')`;
