import type { IncomingMessage } from 'node:http';
import type { Access } from '@rowgate/compiler';
import type { AllowList } from './allow-list';
import type { KeyRole } from '../../tenancy/control/project';
import type { Tenant } from './tenant';

/** Who a request runs as. Immutable, and reused by requests with the same credentials. */
export interface Caller {
  readonly tenant: Tenant;
  /** The database role. */
  readonly role: string;
  /** The group role that a migration's `GRANT` names for this caller. In single-database mode, the role itself. */
  readonly grantee: string;
  /** No token vouches for the caller, and no service or custom key. */
  readonly anonymous: boolean;
  /** The verified claims, always with `role`. */
  readonly claims: Readonly<Record<string, unknown>>;
  /** The same as JSON text, with each number's digits as they were signed. */
  readonly claimsJson: string;
  /** Null in single-database mode. */
  readonly key: { readonly id: string; readonly role: KeyRole; readonly secret: string } | null;
  readonly access: Access;
  /** For a host application's hooks. Where it has resources, each request gets a copy of the caller with this set. */
  readonly request?: IncomingMessage;
  readonly allowList?: AllowList;
}

/** A service key, with no user's token beside it. */
export const isService = ({ key, grantee }: Caller): boolean => key?.role === 'service' && grantee === 'service_role';

/** Each mode has its own way from a request's credentials to a caller. A cached answer needs no promise. */
export abstract class CallerResolver {
  abstract resolve(request: IncomingMessage): Caller | Promise<Caller>;
}
