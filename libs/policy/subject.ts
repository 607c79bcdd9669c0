import type { Json } from '@rowgate/ast';
import { parseDocument } from '@rowgate/json-query';
import type { Requirements } from './model';
import { claimAt, resolveVariable } from './variables';

const ROLE_CLAIMS = ['role', 'roles', 'app_metadata.role', 'app_metadata.roles'];
const ROLE_VARIABLES = ['x-hasura-default-role', 'x-hasura-allowed-roles'];
const SCOPE_CLAIMS = ['scope', 'scopes', 'scp'];

/** Who a policy is applied to. */
export interface Subject {
  /** As they were signed. */
  readonly claims: Json;
  readonly roles: ReadonlySet<string>;
  readonly scopes: ReadonlySet<string>;
}

const stringsIn = (claims: readonly (Json | undefined)[]): string[] =>
  claims.flat().filter((item) => typeof item === 'string');

/** Claims that repeat a name are ambiguous, and count for nothing. */
function readClaims(payloadJson: string): Json {
  try {
    return parseDocument(payloadJson).json;
  } catch {
    return null;
  }
}

/** `payloadJson` is a verified token's. `kind` is the role that the server chose, such as `anon`. */
export function subjectOf(payloadJson: string, kind: string): Subject {
  const claims = readClaims(payloadJson);
  const roles = [
    ...ROLE_CLAIMS.map((path) => claimAt(claims, path)),
    ...ROLE_VARIABLES.map((name) => resolveVariable(claims, name)),
  ];
  const scopes = stringsIn(SCOPE_CLAIMS.map((path) => claimAt(claims, path))).flatMap((text) => text.split(' '));
  return { claims, roles: new Set([kind, ...stringsIn(roles)]), scopes: new Set(scopes) };
}

export function meets(subject: Subject, { roles, scopes }: Requirements): boolean {
  return (roles?.some((role) => subject.roles.has(role)) ?? true) && scopes.every((scope) => subject.scopes.has(scope));
}
