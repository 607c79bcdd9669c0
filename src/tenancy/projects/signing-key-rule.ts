import { errors } from '@rowgate/errors';
import { type JwtConfig, signingKeyFingerprint, validateJwtConfig } from '@engine/auth';
import { lock, type Session } from '@tenancy/control';

/**
 * Checks that a project may trust these tokens, and returns the signing key's fingerprint to store with them.
 * The lock keeps two projects from passing the check at once.
 */
export async function claimSigningKey(session: Session, projectId: string, jwt: JwtConfig): Promise<string> {
  validateJwtConfig(jwt);
  const fingerprint = signingKeyFingerprint(jwt);
  await lock(session, `signing-key:${fingerprint}`);
  const { rows } = await session.query<{ jwt: JwtConfig }>(
    'select jwt from rowgate.projects where signing_key = $1 and id <> $2',
    [fingerprint, projectId],
  );
  if (!rows.every((other) => areDisjoint(jwt, other.jwt))) throw errors.signingKeyShared();
  return fingerprint;
}

/** A demand that only one side makes separates nothing: the other side accepts those tokens too. */
function areDisjoint(one: JwtConfig, other: JwtConfig): boolean {
  if (one.audience !== undefined && other.audience !== undefined && one.audience !== other.audience) return true;
  const otherClaims = new Map(Object.entries(other.claims ?? {}));
  return Object.entries(one.claims ?? {}).some(
    ([name, value]) => otherClaims.has(name) && String(otherClaims.get(name)) !== String(value),
  );
}
