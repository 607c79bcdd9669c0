import type { PermissionMap } from '@rowgate/compiler';
import type { Policy } from '@rowgate/policy';
import type { AllowList } from '../../engine/caller/allow-list';
import type { Tenant } from '../../engine/caller/tenant';

export type KeyRole = 'anon' | 'service' | 'custom';

/** How a project's user tokens are verified. Exactly one of `publicKey`, `secret` and `jwksUrl` is set. */
export interface JwtConfig {
  readonly publicKey?: string;
  readonly secret?: string;
  readonly jwksUrl?: string;
  readonly audience?: string;
  readonly issuer?: string;
  /** Claims that a token must carry with these values. */
  readonly claims?: Readonly<Record<string, string | number | boolean>>;
}

/** A project as requests see it. Immutable; a change makes a new one, so caches may key on its identity. */
export interface Project {
  readonly id: string;
  readonly tenant: Tenant;
  /** The project's own database roles. */
  readonly roles: { readonly anon: string; readonly authenticated: string; readonly service: string };
  readonly jwt: JwtConfig | null;
  readonly policy?: Policy;
}

export interface ProjectKey {
  readonly id: string;
  readonly role: KeyRole;
  readonly permissions: PermissionMap | null;
  readonly allowList?: AllowList;
  readonly project: Project;
}

/** Looks keys up in the control schema, uncached. */
export abstract class KeyDirectory {
  /** Null for an unknown or revoked key. Throws `errors.databaseUnavailable` when it cannot tell. */
  abstract find(key: string): Promise<ProjectKey | null>;
}
