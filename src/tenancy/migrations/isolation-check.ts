import { errors } from '@rowgate/errors';
import {
  belongsTo,
  everyoneOf,
  GROUP_ROLES,
  type ProjectRecord,
  ROLE_PREFIX,
  rolesOf,
  schemaOf,
  type Session,
} from '@tenancy/control';
import { withLogicalNames } from '@tenancy/logical-names';

// $1 the main schema, $2 its owner, $3 the project's other roles, $4 the group roles, $5 the prefix of Rowgate's roles.
// Tables may not be granted to PUBLIC either: `USAGE` guards only names, and another project's login could
// read their statistics in `pg_stats` or set their sequences by OID.
const FINDINGS = `
  with home as (
    select oid, nspname, nspacl, nspowner, case when nspname = $1 then 'the schema' else 'the schema ' || nspname end as title
    from pg_namespace where ${belongsTo('nspname', '$1')}
  ),
  members as (
    select classid, objid from pg_depend, home where refclassid = 'pg_namespace'::regclass and refobjid = home.oid
  ),
  relations as (
    select c.oid, relname, relacl from members join pg_class c on classid = 'pg_class'::regclass and c.oid = objid
  ),
  grants (object, on_schema, grantee, privilege) as (
    select title, true, grantee, privilege_type from home, aclexplode(nspacl)
    union
    select quote_ident(relname), false, grantee, privilege_type from relations, aclexplode(relacl)
    union
    select quote_ident(relname), false, grantee, privilege_type
    from relations r join pg_attribute on attrelid = r.oid and not attisdropped, aclexplode(attacl)
  ),
  owned as (
    select classid, objid, rolname from pg_shdepend join pg_roles r on r.oid = refobjid
    where deptype = 'o' and refclassid = 'pg_authid'::regclass and (rolname = $2 or rolname = any ($3))
      and dbid = (select oid from pg_database where datname = current_database())
      and classid not in ('pg_default_acl'::regclass, 'pg_largeobject'::regclass)
  )
  select format('%s is open to %s', object,
                case when grantee = 0 then 'PUBLIC' when starts_with(rolname, $5) then 'a role of another project'
                else quote_ident(rolname) end) as finding
  from grants left join pg_roles r on r.oid = grantee
  where grantee = 0
     or (starts_with(rolname, $5) and rolname <> $2 and rolname <> all ($3))
     or (on_schema and exists (select from unnest($4::name[]) shared where pg_has_role(shared, r.oid, 'usage')))
  union
  select format('%I can create tables', rolname) from home, pg_roles r
  where rolname = any ($3) and has_schema_privilege(r.oid, home.oid, 'create')
  union
  select format('%I owns %s', rolname, pg_describe_object(classid, objid, 0)) from owned where rolname <> $2
  union
  select format('%s is outside the schema', pg_describe_object(classid, objid, 0))
  from owned, pg_identify_object(classid, objid, 0) object
  where not ${belongsTo(`ltrim(object.schema, '"')`, '$1')} and object.schema !~ '^pg_(toast|temp)'
  union
  select title || ' has another owner' from home where nspowner <> to_regrole($2)
  union
  select 'the schema is gone' where not exists (select from home where nspname = $1)
  order by 1 limit 10`;

/** Judges the state that a migration left, so that dynamic SQL cannot hide anything. */
export async function assertIsolated(session: Session, project: ProjectRecord): Promise<void> {
  const { owner, ...others } = rolesOf(project);
  const ownRoles = [...Object.values(others), everyoneOf(project)];
  const values = [schemaOf(project.id), owner, ownRoles, Object.values(GROUP_ROLES), ROLE_PREFIX];
  const { rows } = await session.query<{ finding: string }>(FINDINGS, values);
  if (rows.length > 0) throw errors.migrationBreaksIsolation(rows.map((row) => withLogicalNames(project, row.finding)));
}
