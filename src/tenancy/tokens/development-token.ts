import { randomUUID } from 'node:crypto';
import { sign } from 'jsonwebtoken';
import { z } from 'zod';
import { label } from '@platform/text';
import type { JwtConfig } from '@engine/auth';

const YEAR_SECONDS = 365 * 86_400;
const MAX_CLAIMS_LENGTH = 8192;

function fitsInHeader(claims: object): boolean {
  try {
    return JSON.stringify(claims).length <= MAX_CLAIMS_LENGTH;
  } catch {
    // Nested too deeply to be written at all.
    return false;
  }
}

export const tokenRequest = z.strictObject({
  claims: z
    .record(label, z.unknown())
    .refine(fitsInHeader, `must be at most ${MAX_CLAIMS_LENGTH} characters of JSON`)
    .default({}),
  /** In seconds. */
  expiresIn: z.int().positive().max(YEAR_SECONDS).default(3600),
});

export type TokenRequest = z.infer<typeof tokenRequest>;

/** A user's token that meets the project's demands. Null unless the project has a shared secret. */
export function signDevelopmentToken(jwt: JwtConfig | null, { claims, expiresIn }: TokenRequest): string | null {
  if (jwt?.secret === undefined) return null;
  const iat = Math.floor(Date.now() / 1000);
  const defaults = {
    sub: randomUUID(),
    role: 'authenticated',
    aud: jwt.audience,
    iss: jwt.issuer,
    iat,
    exp: iat + expiresIn,
  };
  // Signed as text, so that the library neither adds claims nor objects to any.
  const payload = JSON.stringify({ ...defaults, ...jwt.claims, ...claims });
  return sign(payload, jwt.secret, { header: { alg: 'HS256', typ: 'JWT' } });
}
