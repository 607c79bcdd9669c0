import { createHash, createHmac, createPublicKey, createSecretKey, type KeyObject } from 'node:crypto';
import { errors } from '@rowgate/errors';
import type { ClaimRules } from './claims';
import { algorithmsDeclared, algorithmsFor, parseJsonObject, type VerificationKey } from './verification-key';

/** How a project's user tokens are verified. Exactly one of `publicKey`, `secret` and `jwksUrl` is set. */
export interface JwtConfig extends Pick<ClaimRules, 'audience' | 'issuer' | 'claims'> {
  readonly publicKey?: string;
  readonly secret?: string;
  readonly jwksUrl?: string;
}

export const MIN_SECRET_LENGTH = 32;
const MIN_RSA_BITS = 2048;
const PUBLIC_KEY_HINT = 'Give an RSA or P-256 public key as PEM or as one JWK. For a key set, use jwksUrl.';

/** Throws a 400 that names the first fault in a project's token configuration. */
export function validateJwtConfig(config: JwtConfig): void {
  const sources = [config.publicKey, config.secret, config.jwksUrl].filter((source) => source !== undefined);
  if (sources.length !== 1) {
    throw errors.jwtConfigInvalid(`it names ${sources.length} keys`, 'Give one of publicKey, secret and jwksUrl.');
  }
  if (config.jwksUrl === undefined) storedKey(config);
  else readJwksUrl(config.jwksUrl);

  for (const field of ['audience', 'issuer'] as const) {
    if (config[field] === '') throw errors.jwtConfigInvalid(`${field} is empty`, 'Give a value, or leave it out.');
  }
  for (const [name, value] of Object.entries(config.claims ?? {})) {
    if (typeof value === 'number' && !Number.isSafeInteger(value)) {
      throw errors.jwtConfigInvalid(
        `the claim "${name}" is a number that cannot be compared exactly`,
        'Use a whole number below 2^53, or a string.',
      );
    }
  }
}

/** Equal for two configurations that trust the same key, however each spells it. */
export function signingKeyFingerprint(config: JwtConfig): string {
  if (config.jwksUrl !== undefined) return `jwks:${sha256(readJwksUrl(config.jwksUrl))}`;
  const { key } = storedKey(config);
  // HMAC pads short secrets and hashes long ones, so different bytes can be one key. Its output tells.
  if (key.type === 'secret') return `secret:${createHmac('sha256', key).update('rowgate fingerprint').digest('hex')}`;
  const { n, e, x, y } = key.export({ format: 'jwk' });
  return `public:${sha256(JSON.stringify([n, e, x, y]))}`;
}

/** The project's `secret` or `publicKey`, bound to one algorithm: the one that its JWK names, or else the usual one. */
export function storedKey(config: JwtConfig): VerificationKey {
  const key = config.publicKey === undefined ? readSecret(config.secret ?? '') : readPublicKey(config.publicKey);
  const declared = algorithmsDeclared(key, declaredAlgorithm(config));
  return { key, algorithms: (declared.length > 0 ? declared : algorithmsFor(key)).slice(0, 1) };
}

/** For a configuration that is being set. One that is stored with such a key goes on with the usual algorithm. */
export function refuseUnfitAlgorithm(config: JwtConfig): void {
  const alg = declaredAlgorithm(config);
  if (alg === undefined) return;
  const { key } = storedKey(config);
  if (algorithmsDeclared(key, alg).length > 0) return;
  const fitting = algorithmsFor(key).join(', ');
  throw errors.jwtConfigInvalid('publicKey has an alg that does not fit its key', `Use one of ${fitting}.`);
}

function declaredAlgorithm({ publicKey = '' }: JwtConfig): unknown {
  return parseJsonObject(publicKey)?.alg;
}

export function isWeakRsaKey(key: KeyObject): boolean {
  return (key.asymmetricKeyDetails?.modulusLength ?? MIN_RSA_BITS) < MIN_RSA_BITS;
}

function readSecret(secret: string): KeyObject {
  if (secret.length < MIN_SECRET_LENGTH) {
    throw errors.jwtConfigInvalid(
      `the secret is shorter than ${MIN_SECRET_LENGTH} characters`,
      'Make one with: openssl rand -hex 32',
    );
  }
  const json = parseJsonObject(secret);
  if (secret.includes('-----BEGIN') || json?.kty !== undefined || json?.keys !== undefined) {
    throw errors.jwtConfigInvalid(
      'the secret is a PEM key or a JWK',
      'Anyone who knows a secret can sign with it. A public key goes in publicKey.',
    );
  }
  return createSecretKey(secret, 'utf8');
}

function readPublicKey(text: string): KeyObject {
  const jwk = parseJsonObject(text);
  if (text.includes('PRIVATE KEY') || jwk?.d !== undefined) {
    throw errors.jwtConfigInvalid('publicKey is a private key', 'Give its public half: openssl pkey -pubout');
  }
  let key: KeyObject;
  try {
    key = createPublicKey(jwk === undefined ? text.trim() : { key: jwk, format: 'jwk' });
  } catch {
    throw errors.jwtConfigInvalid('publicKey cannot be read', PUBLIC_KEY_HINT);
  }
  const [algorithm] = algorithmsFor(key);
  if (algorithm !== 'RS256' && algorithm !== 'ES256') {
    const type = key.asymmetricKeyDetails?.namedCurve ?? String(key.asymmetricKeyType);
    throw errors.jwtConfigInvalid(`publicKey has the unsupported type ${type}`, PUBLIC_KEY_HINT);
  }
  if (isWeakRsaKey(key)) {
    throw errors.jwtConfigInvalid(`publicKey has fewer than ${MIN_RSA_BITS} bits`, 'Use a longer RSA key.');
  }
  return key;
}

function readJwksUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:') {
    throw errors.jwtConfigInvalid(
      'jwksUrl is not an http or https URL',
      'It looks like https://auth.example.com/.well-known/jwks.json',
    );
  }
  if (url.username !== '' || url.password !== '') {
    throw errors.jwtConfigInvalid('jwksUrl holds a user name or password', 'Give the public address of the key set.');
  }
  return url.origin + url.pathname + url.search;
}

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
