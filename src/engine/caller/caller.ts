import type { Access } from '@rowgate/compiler';
import type { AllowList } from './allow-list';
import type { Tenant } from './tenant';

/** By their names in lower case. */
export type RequestHeaders = Readonly<Record<string, string | undefined>>;

export type KeyRole = 'anon' | 'service' | 'custom';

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
  /** A project user's claims as they were signed, with the token's own `role`. */
  readonly signedClaimsJson?: string;
  /** Null in single-database mode. */
  readonly key: { readonly id: string; readonly role: KeyRole; readonly secret: string } | null;
  readonly access: Access;
  readonly allowList?: AllowList;
}

/** A service key, with no user's token beside it. */
export const isService = ({ key, grantee }: Caller): boolean => key?.role === 'service' && grantee === 'service_role';

/** Whom trusted code in this process acts for. It shows no credentials. */
export interface Actor {
  /** Absent in single-database mode. */
  readonly projectId?: string;
  /** The claims of a user, as JSON text. */
  readonly claimsJson?: string;
  /** Has the rights of a service key, and no user. */
  readonly service?: boolean;
}

/** Each mode has its own way to a caller. A cached answer needs no promise. */
export abstract class CallerResolver {
  abstract resolve(request: { readonly headers: RequestHeaders }): Caller | Promise<Caller>;
  abstract actFor(actor: Actor): Caller | Promise<Caller>;
}
