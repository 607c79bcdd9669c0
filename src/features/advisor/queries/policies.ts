import { type ApiRole, apiRolesWhere, SCHEMA } from './fragments';

export interface PolicyRow {
  readonly table: string;
  readonly name: string;
  /** `polcmd`: select, insert, update, delete or all. */
  readonly command: 'r' | 'a' | 'w' | 'd' | '*';
  readonly permissive: boolean;
  /** The list after `TO`, as SQL. */
  readonly roles: string;
  readonly appliesTo: readonly ApiRole[];
  readonly using: string | null;
  readonly check: string | null;
}

export const POLICIES = `
  select c.relname as table, p.polname as name, p.polcmd as command, p.polpermissive as permissive,
         (select string_agg(case r when 0 then 'PUBLIC' else r::regrole::text end, ', ') from unnest(p.polroles) r) as roles,
         ${apiRolesWhere(`exists (select from unnest(p.polroles) r
                                  where case r when 0 then true else pg_has_role(api.role, r, 'usage') end)`)} as "appliesTo",
         pg_get_expr(p.polqual, c.oid) as using, pg_get_expr(p.polwithcheck, c.oid) as check
  from pg_policy p join pg_class c on c.oid = p.polrelid
  where c.relnamespace = ${SCHEMA}
  order by c.relname, p.polname`;
