import { createPublicKey, createSecretKey, type KeyObject } from 'node:crypto';
import { StartupError } from '@platform/config';
import type { VerificationKey } from '@engine/auth';
import { MIN_SECRET_LENGTH } from '@engine/auth/jwt-config';
import { algorithmsFor, parseJsonObject, readJwks } from '@engine/auth/verification-key';
import { readText } from './text-file';

/** The keys in a `jwt-secret`: a passphrase, a JWK, a JWK set or a PEM public key, given in place or as `@file`. */
export function readJwtSecret(setting: string, isBase64: boolean): VerificationKey[] {
  const text = setting.startsWith('@') ? readText(setting.slice(1)).replace(/\n$/, '') : setting;
  const bytes = isBase64 ? decodeBase64(text) : Buffer.from(text);
  const keys = readKeys(bytes);
  if (keys.length === 0) throw new StartupError('jwt-secret holds no key that can verify signatures');
  if (keys.some(({ key }) => (key.symmetricKeySize ?? Infinity) < MIN_SECRET_LENGTH)) {
    throw new StartupError(`jwt-secret must have at least ${MIN_SECRET_LENGTH} characters`);
  }
  return keys;
}

/** A public key must never end up as a passphrase, even a mistyped one: whoever knows it could sign tokens. */
function readKeys(bytes: Buffer): VerificationKey[] {
  const text = bytes.toString();
  const document = parseJsonObject(text);
  if (document !== undefined) return readJwks(document);
  if (/^\s*["']?[{[].*\bkty\b/s.test(text))
    throw new StartupError('jwt-secret looks like a JWK, but is not valid JSON');
  const key = text.includes('-----BEGIN') ? readPem(text) : createSecretKey(bytes);
  const algorithms = algorithmsFor(key);
  return algorithms.length === 0 ? [] : [{ key, algorithms }];
}

function readPem(text: string): KeyObject {
  try {
    return createPublicKey(text);
  } catch {
    throw new StartupError('jwt-secret looks like a PEM key, but cannot be read as one');
  }
}

function decodeBase64(text: string): Buffer {
  if (!/^[\w+/\s-]*[=.\s]*$/.test(text))
    throw new StartupError('jwt-secret is not base64, yet jwt-secret-is-base64 is on');
  return Buffer.from(text, 'base64');
}
