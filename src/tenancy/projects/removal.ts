import { errors } from '@rowgate/errors';
import { escapeIdentifier as quote } from 'pg';
import {
  actFor,
  belongsTo,
  everyoneOf,
  oneRow,
  type ProjectRecord,
  rolesOf,
  schemaOf,
  type Session,
  type TableOwner,
} from '@tenancy/control';

// Follows what would be dropped with the schema and the roles, and keeps what lives in another schema.
const DOOMED_OUTSIDE = `
  with recursive doomed (classid, objid) as (
    select 'pg_namespace'::regclass::oid, oid from pg_namespace where ${belongsTo('nspname', '$1')}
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
  where not ${belongsTo(`ltrim(home, '"')`, '$1')} and home !~ '^pg_(toast|temp)'
  order by 1 limit 20`;

const PARTS = `
  select array(select nspname::text from pg_namespace where ${belongsTo('nspname', '$1')}) as schemas,
         array(select rolname::text from pg_roles where rolname = any ($2)) as roles`;

/** Drops a project's schemas and roles, unless that would take anything of anybody else's along. */
export async function deprovision(session: Session, project: ProjectRecord, features: TableOwner): Promise<void> {
  const schema = schemaOf(project.id);
  const { schemas, roles } = await oneRow<Record<'schemas' | 'roles', string[]>>(session, PARTS, [
    schema,
    [...Object.values(rolesOf(project)), everyoneOf(project)],
  ]);
  await actFor(session, roles);

  const { rows } = await session.query<{ description: string }>(DOOMED_OUTSIDE, [schema, roles]);
  const outside = rows.map((row) => row.description);
  if (outside.length > 0) throw errors.deletionReachesOutside(project.id, outside);

  const roleList = roles.map(quote).join(', ');
  if (schemas.length > 0) await session.query(`drop schema ${schemas.map(quote).join(', ')} cascade`);
  await session.query(`drop owned by ${roleList}; drop role ${roleList}`);
  await features.forget(session, project.id);
  for (const table of ['migrations', 'unfinished_migrations', 'published_tables']) {
    await session.query(`delete from rowgate.${table} where project_id = $1`, [project.id]);
  }
}
