import { everyoneOf, furtherPrefixOf, GROUP_ROLES, type ProjectRecord, rolesOf, schemaOf } from '@tenancy/control';

/** A text of PostgreSQL's, with the project's schemas and roles named as a migration names them. */
export function withLogicalNames(project: ProjectRecord, text: string): string {
  const { anon, authenticated, service } = rolesOf(project);
  const logical = new Map([
    [schemaOf(project.id), 'public'],
    [anon, GROUP_ROLES.anon],
    [authenticated, GROUP_ROLES.authenticated],
    [service, GROUP_ROLES.service],
    [everyoneOf(project), 'PUBLIC'],
  ]);
  return text.replaceAll(furtherPrefixOf(project.id), '').replace(/\w+/g, (word) => logical.get(word) ?? word);
}
