import { errors } from '@rowgate/errors';
import { escapeIdentifier as quote } from 'pg';
import {
  actFor,
  createLogin,
  GROUP_ROLES,
  type Installation,
  type ProjectRecord,
  rolesOf,
  schemaOf,
  type Session,
} from '@tenancy/control';

/** Whether this very project, and not another that had its id, has been provisioned in the session's database. */
export async function isProvisioned(session: Session, project: ProjectRecord): Promise<boolean> {
  // The owner's default privileges are kept by database, and outlast a schema that was dropped by hand.
  const sql = 'select from pg_default_acl join pg_roles r on r.oid = defaclrole where rolname = $1 limit 1';
  return (await session.query(sql, [rolesOf(project).owner])).rowCount === 1;
}

/**
 * Creates a project's roles and schema. Grants to the group roles are shared by all projects, so `USAGE` on the schema,
 * which only this project's roles get, is the fence. `CREATE ROLE` fails rather than adopt a role that exists.
 */
export async function provision(
  session: Session,
  project: ProjectRecord,
  loginPassword: string,
  installation: Installation,
): Promise<void> {
  const roles = rolesOf(project);
  const schema = quote(schemaOf(project.id));
  const owner = quote(roles.owner);
  const apiRoles = [roles.anon, roles.authenticated, roles.service].map(quote).join(', ');
  const serviceRoles = [roles.service, roles.login].map(quote).join(', ');
  // The control user is included for the tables that an operator creates by hand.
  const forNewObjects = `alter default privileges for role ${owner}, current_user in schema ${schema}`;

  const taken = await session.query('select from pg_namespace where nspname = $1', [schemaOf(project.id)]);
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
    create schema ${schema} authorization ${owner};
    grant usage on schema ${schema} to ${apiRoles}, ${quote(roles.login)};
    alter default privileges for role ${owner} revoke execute on functions from public;
    ${forNewObjects} grant select, insert, update, delete on tables to ${serviceRoles};
    ${forNewObjects} grant usage, select, update on sequences to ${serviceRoles};
    ${forNewObjects} grant execute on functions to ${serviceRoles}`);
}
