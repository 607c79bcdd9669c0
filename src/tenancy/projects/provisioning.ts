import { errors } from '@rowgate/errors';
import { escapeIdentifier as quote } from 'pg';
import {
  actFor,
  belongsTo,
  createLogin,
  GROUP_ROLES,
  type Installation,
  type ProjectRecord,
  rolesOf,
  schemaOf,
  type Session,
} from '@tenancy/control';
import { createSchemaSql, startAsSupabase } from '@tenancy/project-schemas';

/** Whether this very project, and not another that had its id, has been provisioned in the session's database. */
export async function isProvisioned(session: Session, project: ProjectRecord): Promise<boolean> {
  // The owner's default privileges are kept by database, and outlast a schema that was dropped by hand.
  const sql = 'select from pg_default_acl join pg_roles r on r.oid = defaclrole where rolname = $1 limit 1';
  return (await session.query(sql, [rolesOf(project).owner])).rowCount === 1;
}

/** Creates a project's roles and schema. `CREATE ROLE` fails rather than adopt a role that exists. */
export async function provision(
  session: Session,
  project: ProjectRecord,
  loginPassword: string,
  installation: Installation,
): Promise<void> {
  const roles = rolesOf(project);
  const owner = quote(roles.owner);
  const apiRoles = [roles.anon, roles.authenticated, roles.service].map(quote).join(', ');

  const taken = await session.query(`select from pg_namespace where ${belongsTo('nspname', '$1')}`, [
    schemaOf(project.id),
  ]);
  if (taken.rowCount) throw errors.projectExists(project.id);
  await session.query(`
    create role ${owner} nologin in role ${quote(installation.ownersRole)};
    create role ${quote(roles.anon)} nologin in role ${GROUP_ROLES.anon};
    create role ${quote(roles.authenticated)} nologin in role ${GROUP_ROLES.authenticated};
    create role ${quote(roles.service)} nologin bypassrls in role ${GROUP_ROLES.service};
    grant ${apiRoles} to ${quote(installation.authenticator)}`);
  await createLogin(session, roles.login, loginPassword, 'bypassrls');
  await actFor(session, [roles.owner]);
  await session.query(`
    ${createSchemaSql(project, 'public')};
    alter default privileges for role ${owner} revoke execute on functions from public`);
  if (project.preset === 'supabase') await startAsSupabase(session, project);
}
