import { errors } from '@rowgate/errors';

export type Claims = Readonly<Record<string, unknown>>;

/** How far an issuer's clock may differ from ours, in seconds. */
export const CLOCK_SKEW = 30;

export interface ClaimRules {
  readonly audience?: string;
  readonly issuer?: string;
  /** Claims that a token must carry with these values. */
  readonly claims?: Readonly<Record<string, string | number | boolean>>;
  /** Whether a token that names no audience is meant for every one. */
  readonly audienceOptional: boolean;
  /** Seconds for which a token is still taken after its `exp`. */
  readonly expiryGrace: number;
}

/** Checks a signed token's claims, and returns the epoch millisecond at which they stop being acceptable. */
export function checkClaims(claims: Claims, rules: ClaimRules): number {
  const now = Date.now() / 1000;
  const expiry = (timeClaim(claims, 'exp') ?? Infinity) + rules.expiryGrace;
  if (now >= expiry) throw errors.tokenClaimsInvalid('The JWT expired', 'Get a new token.');
  for (const name of ['nbf', 'iat']) {
    if ((timeClaim(claims, name) ?? 0) > now + CLOCK_SKEW) {
      throw errors.tokenClaimsInvalid(`The token's ${name} claim is in the future`, "Check the issuer's clock.");
    }
  }
  checkAudience(claims.aud, rules);
  if (rules.issuer !== undefined && claims.iss !== rules.issuer) {
    throw errors.tokenClaimsInvalid("The token's iss claim is not the trusted issuer");
  }
  for (const [name, value] of Object.entries(rules.claims ?? {})) {
    if (claims[name] !== value) {
      throw errors.tokenClaimsInvalid('The token lacks a required claim value', `Check its "${name}" claim.`);
    }
  }
  return expiry * 1000;
}

/** PostgreSQL's text has no NUL, and half a surrogate pair would arrive as another character: as another user's id. */
export function hasUnstorableText(claims: Claims): boolean {
  const pending: unknown[] = [claims];
  for (const value of pending) {
    if (typeof value === 'string' && /[\0\p{Surrogate}]/u.test(value)) return true;
    if (typeof value === 'object' && value !== null) pending.push(...Object.entries(value as Claims).flat());
  }
  return false;
}

function timeClaim(claims: Claims, name: string): number | undefined {
  const value = claims[name];
  if (value === undefined || typeof value === 'number') return value;
  throw errors.tokenClaimsInvalid(`The token's ${name} claim is not a number`, 'Give it in seconds since 1970.');
}

function checkAudience(claim: unknown, { audience, audienceOptional }: ClaimRules): void {
  const named = [claim ?? []].flat();
  if (named.some((name) => typeof name !== 'string')) {
    throw errors.tokenClaimsInvalid("The token's aud claim is neither a string nor a list of strings");
  }
  if (audience === undefined || named.includes(audience) || (audienceOptional && named.length === 0)) return;
  throw errors.tokenClaimsInvalid("The token's aud claim does not name this API");
}
