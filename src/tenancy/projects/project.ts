import type { Policy } from '@rowgate/policy';
import type { JwtConfig } from '@engine/auth';
import type { Tenant } from '@engine/caller';

/** A project as requests see it. Immutable; a change makes a new one, so caches may key on its identity. */
export interface Project {
  readonly id: string;
  readonly tenant: Tenant;
  /** The project's own database roles. */
  readonly roles: { readonly anon: string; readonly authenticated: string; readonly service: string };
  readonly jwt: JwtConfig | null;
  readonly policy?: Policy;
}
