import { apiRolesWhere, directGrantees, type Exposed, SCHEMA } from './fragments';

export interface DefinerFunctionRow extends Exposed {
  readonly name: string;
  /** Its qualified name and argument types, as SQL. */
  readonly signature: string;
  readonly usedByPolicy: boolean;
}

/** Trigger functions are left out, as no request can call them. */
export const DEFINER_FUNCTIONS = `
  select p.proname as name, p.oid::regprocedure::text as signature,
         ${apiRolesWhere(`has_function_privilege(api.role, p.oid, 'execute')`)} as "exposedTo",
         ${directGrantees('p.proacl')} as "directGrantees",
         exists (select from pg_depend
                 where refclassid = 'pg_proc'::regclass and refobjid = p.oid and classid = 'pg_policy'::regclass
         ) as "usedByPolicy"
  from pg_proc p
  where p.pronamespace = ${SCHEMA} and p.prosecdef and p.prokind = 'f'
    and p.prorettype not in ('trigger'::regtype, 'event_trigger'::regtype)
  order by signature`;
