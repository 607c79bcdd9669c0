import type { JwtConfig } from '@engine/auth';
import type { Settings } from '@engine/caller';
import { effectiveSettings, type ProjectRecord, type ProjectRoles, rolesOf, schemaOf } from '@tenancy/control';

/** A project as the admin API shows it. */
export interface ProjectView extends Pick<ProjectRecord, 'id' | 'name' | 'tier' | 'preset' | 'createdAt' | 'state'> {
  readonly schema: string;
  readonly settings: Settings;
  readonly jwt: (Omit<JwtConfig, 'secret'> & { readonly hasSecret: boolean }) | null;
  readonly policy: ProjectRecord['policy'];
  readonly roles: ProjectRoles;
  readonly hasDatabaseUrl: boolean;
  readonly replicaCount: number;
}

export interface CreatedProject extends ProjectView {
  readonly keys: { readonly anon: string; readonly service: string };
}

export function viewOf(project: ProjectRecord): ProjectView {
  const { id, name, tier, preset, createdAt, jwt } = project;
  return {
    id,
    name,
    schema: schemaOf(id),
    tier,
    preset,
    settings: effectiveSettings(project),
    jwt: jwt && withoutSecret(jwt),
    policy: project.policy,
    roles: rolesOf(project),
    hasDatabaseUrl: project.databaseUrl !== null,
    replicaCount: project.replicaUrls.length,
    state: project.state,
    createdAt,
  };
}

function withoutSecret({ secret, ...rest }: JwtConfig): ProjectView['jwt'] {
  return { ...rest, hasSecret: secret !== undefined };
}
