import { errors } from '@rowgate/errors';
import { escapeIdentifier as quote } from 'pg';
import { actFor, type ProjectRecord, rolesOf, schemaOf, type Session, type TableOwner } from '@tenancy/control';

// Follows what would be dropped with the schema and the roles, and keeps what lives in another schema.
const DOOMED_OUTSIDE = `
  with recursive doomed (classid, objid) as (
    select 'pg_namespace'::regclass::oid, oid from pg_namespace where nspname = $1
    union
    select classid, objid from pg_shdepend
    where deptype = 'o' and refclassid = 'pg_authid'::regclass
      and refobjid = any (array(select oid from pg_roles where rolname = any ($2)))
      and dbid = (select oid from pg_database where datname = current_database())
    union
    select d.classid, d.objid from doomed join pg_depend d on (d.refclassid, d.refobjid) = (doomed.classid, doomed.objid)
  )
  select pg_describe_object(classid, objid, 0) as description
  from doomed, pg_identify_object(classid, objid, 0) object,
       coalesce(object.schema, case when object.type in ('schema', 'rule', 'trigger', 'policy', 'default value')
                               then (pg_identify_object_as_address(classid, objid, 0)).object_names[1] end) home
  where home <> $1 and home !~ '^pg_(toast|temp)'
  order by 1 limit 20`;

/** Drops a project's schema and roles, unless that would take anything of anybody else's along. */
export async function deprovision(session: Session, project: ProjectRecord, features: TableOwner): Promise<void> {
  const schema = schemaOf(project.id);
  const roles = Object.values(rolesOf(project));
  await actFor(session, roles);

  const { rows } = await session.query<{ description: string }>(DOOMED_OUTSIDE, [schema, roles]);
  const outside = rows.map((row) => row.description);
  if (outside.length > 0) throw errors.deletionReachesOutside(project.id, outside);

  const roleList = roles.map(quote).join(', ');
  await session.query(`
    drop schema if exists ${quote(schema)} cascade;
    drop owned by ${roleList};
    drop role ${roleList}`);
  await features.forget(session, project.id);
  await session.query('delete from rowgate.migrations where project_id = $1', [project.id]);
}
