import { ROLE_PREFIX } from '@tenancy/control';

export type ApiRole = 'anon' | 'authenticated';

/** SQL for the `ApiRole[]` that meet a condition on `api.role`. The project's own two roles are `$2` and `$3`. */
export function apiRolesWhere(condition: string): string {
  return `array(select api.name
                from (values ('anon', $2::name), ('authenticated', $3::name)) api (name, role)
                where ${condition})`;
}

/** SQL for the project's own roles in an ACL, its `PUBLIC` too, which a `REVOKE` from the group roles would miss. */
export function directGrantees(acl: string): string {
  return `array(select distinct pg_get_userbyid(grantee)::text from aclexplode(${acl})
                where pg_get_userbyid(grantee) in ($2::name, $3::name)
                   or (grantee <> 0 and starts_with(pg_get_userbyid(grantee), '${ROLE_PREFIX}') and pg_has_role($2::name, grantee, 'usage')))`;
}

export interface Exposed {
  readonly exposedTo: readonly ApiRole[];
  readonly directGrantees: readonly string[];
}

/** SQL for the oid of the project's schema, whose name is `$1`. */
export const SCHEMA = '(select oid from pg_namespace where nspname = $1)';
