import { randomBytes } from 'node:crypto';

export const PROJECT_ID = /^[a-z0-9_]{1,32}$/;
export const EXTENSIONS_SCHEMA = 'extensions';

/** Shared by every project in the cluster, so that one migration text serves them all. */
export const GROUP_ROLES = { anon: 'anon', authenticated: 'authenticated', service: 'service_role' } as const;

/** Starts the name of every role that Rowgate creates, other than the group roles. */
export const ROLE_PREFIX = 'rg_';

export type ProjectRoles = Readonly<Record<'owner' | 'anon' | 'authenticated' | 'service' | 'login', string>>;

export function schemaOf(projectId: string): string {
  return `proj_${projectId}`;
}

/** No project's id can hold the separator. */
export const furtherPrefixOf = (projectId: string): string => `${schemaOf(projectId)}$`;

/** The schema that a project's migrations know by this name. */
export function physicalSchema(projectId: string, logical: string): string {
  return logical === 'public' ? schemaOf(projectId) : furtherPrefixOf(projectId) + logical;
}

/** SQL for whether a schema is a project's, given SQL for its name and for the name of the project's main schema. */
export const belongsTo = (name: string, main: string): string => `split_part(${name}, '$', 1) = ${main}`;

export function newRoleSuffix(): string {
  return randomBytes(6).toString('hex');
}

/** The longest of these has 62 bytes, and PostgreSQL keeps 63. */
export function rolesOf(project: { readonly id: string; readonly roleSuffix: string }): ProjectRoles {
  const name = (job: string): string => `${ROLE_PREFIX}${project.id}_${job}_${project.roleSuffix}`;
  return {
    owner: name('owner'),
    anon: name('anon'),
    authenticated: name('authenticated'),
    service: name('service'),
    login: name('login'),
  };
}

/** What a project's migrations call `PUBLIC`. It is made when one of them first needs it. */
export function everyoneOf(project: { readonly id: string; readonly roleSuffix: string }): string {
  return `${ROLE_PREFIX}${project.id}_everyone_${project.roleSuffix}`;
}
