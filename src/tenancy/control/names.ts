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
