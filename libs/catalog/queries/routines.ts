import { commentOn, namespaceName, signatureOf } from './fragments';

const ARGUMENTS = `
  select json_build_object(
    'name', coalesce(p.proargnames[position], ''),
    'type', format_type(type, -1),
    'mode', case p.proargmodes[position]
      when 'o' then 'out' when 't' then 'out' when 'b' then 'inout' when 'v' then 'variadic' else 'in'
    end
  )
  from unnest(coalesce(p.proallargtypes, p.proargtypes::oid[])) with ordinality as argument(type, position)
  order by position`;

/** `RoutineRow`s. $1: their OIDs. */
export const ROUTINES = `
  select
    ${namespaceName('p.pronamespace')} as schema,
    p.proname as name,
    ${signatureOf('p')} collate "C" as signature,
    ${commentOn('pg_proc', 'p.oid')} as comment,
    to_json(array(${ARGUMENTS})) as arguments,
    p.pronargdefaults as defaults,
    format_type(p.prorettype, -1) as returns,
    p.proretset as "returnsSet",
    p.prorows as "estimatedRows",
    (select format_type(aggtranstype, -1) from pg_aggregate where aggfnoid = p.oid) as "stateType",
    case p.provolatile when 'i' then 'immutable' when 's' then 'stable' else 'volatile' end as volatility,
    p.prosecdef as "securityDefiner",
    coalesce(p.proconfig, '{}') as settings
  from pg_proc p
  where p.oid = any($1::oid[])
  order by schema, name, signature`;
