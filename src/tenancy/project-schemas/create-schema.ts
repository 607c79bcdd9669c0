import { escapeIdentifier as quote } from 'pg';
import { physicalSchema, type ProjectRecord, rolesOf } from '@tenancy/control';

/**
 * One line of SQL for the control user that creates a schema of a project, behind its fence. Grants to the group roles
 * are shared by all projects, so `USAGE` on the schema, which only this project's roles ever get, is that fence.
 */
export function createSchemaSql(project: ProjectRecord, logical: string): string {
  const roles = rolesOf(project);
  const schema = quote(physicalSchema(project.id, logical));
  const owner = quote(roles.owner);
  const serviceRoles = [roles.service, roles.login].map(quote).join(', ');
  // The control user is included for the tables that an operator creates by hand.
  const forNewObjects = `alter default privileges for role ${owner}, current_user in schema ${schema}`;
  return [
    `create schema ${schema} authorization ${owner}`,
    `grant usage on schema ${schema} to ${serviceRoles}`,
    ...(logical === 'public'
      ? [`grant usage on schema ${schema} to ${quote(roles.anon)}, ${quote(roles.authenticated)}`]
      : []),
    `${forNewObjects} grant select, insert, update, delete on tables to ${serviceRoles}`,
    `${forNewObjects} grant usage, select, update on sequences to ${serviceRoles}`,
    `${forNewObjects} grant execute on functions to ${serviceRoles}`,
  ].join('; ');
}
