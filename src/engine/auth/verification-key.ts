import { createPublicKey, createSecretKey, type JsonWebKey, type KeyObject } from 'node:crypto';

/** A trusted key with the only algorithms that it may verify, so that a token's header cannot choose another. */
export interface VerificationKey {
  readonly key: KeyObject;
  readonly algorithms: readonly string[];
  readonly kid?: string;
}

export interface TrustedKeys {
  readonly keys: readonly VerificationKey[];
  /** When to ask the source again, in epoch milliseconds. */
  readonly validUntil: number;
}

/** Finds the keys that may have signed a token with this `kid`. */
export type KeySource = (kid: string | undefined) => TrustedKeys | Promise<TrustedKeys>;

const CURVE_ALGORITHMS: Readonly<Record<string, readonly string[]>> = {
  prime256v1: ['ES256'],
  secp384r1: ['ES384'],
  secp521r1: ['ES512'],
};

/** The algorithms that fit a key's type, the usual one first. */
export function algorithmsFor(key: KeyObject): readonly string[] {
  if (key.type === 'secret') return ['HS256', 'HS384', 'HS512'];
  if (key.asymmetricKeyType === 'rsa') return ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512'];
  if (key.asymmetricKeyType === 'ed25519') return ['EdDSA', 'Ed25519'];
  if (key.asymmetricKeyType === 'ed448') return ['EdDSA', 'Ed448'];
  return CURVE_ALGORITHMS[key.asymmetricKeyDetails?.namedCurve ?? ''] ?? [];
}

export const isEdwardsKey = (key: KeyObject): boolean => algorithmsFor(key).includes('EdDSA');

/** What a JWK's `alg` leaves of the algorithms that fit its key. */
export function algorithmsDeclared(key: KeyObject, alg: unknown): readonly string[] {
  const fitting = algorithmsFor(key);
  if (alg === undefined) return fitting;
  const declared = fitting.filter((name) => name === alg);
  // RFC 9864 gave EdDSA on each curve a second name, and the signature is the same under both.
  return declared.length > 0 && isEdwardsKey(key) ? fitting : declared;
}

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Undefined for text that is not a JSON object. */
export function parseJsonObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isJsonObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Reads a JWK or a JWK set. Keys that cannot verify signatures are left out, as RFC 7517 asks. */
export function readJwks(document: Record<string, unknown>): VerificationKey[] {
  const members: unknown[] = Array.isArray(document.keys) ? document.keys : [document];
  return members.filter(isJsonObject).flatMap((jwk) => {
    const key = jwk.use === 'enc' ? undefined : importJwk(jwk);
    if (key === undefined) return [];
    const algorithms = algorithmsDeclared(key, jwk.alg);
    return algorithms.length === 0 ? [] : [{ key, algorithms, kid: typeof jwk.kid === 'string' ? jwk.kid : undefined }];
  });
}

/** A token that names a key is checked against that key alone; one that names none, against each. */
export function keysNamed(keys: readonly VerificationKey[], kid: string | undefined): readonly VerificationKey[] {
  return kid === undefined ? keys : keys.filter((key) => key.kid === kid);
}

function importJwk(jwk: JsonWebKey): KeyObject | undefined {
  try {
    if (jwk.kty !== 'oct') return createPublicKey({ key: jwk, format: 'jwk' });
    return jwk.k ? createSecretKey(jwk.k, 'base64url') : undefined;
  } catch {
    return undefined;
  }
}
