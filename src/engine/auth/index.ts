export { AuthModule } from './auth.module';
export { AdminToken, BearerSecret, bearerToken } from './bearer';
export { claimsForSql } from './claims-for-sql';
export { type Claims, CLOCK_SKEW, hasUnstorableText } from './claims';
export {
  type JwtConfig,
  refuseUnfitAlgorithm,
  signingKeyFingerprint,
  storedKey,
  validateJwtConfig,
} from './jwt-config';
export { RemoteKeySet } from './remote-key-set';
export { type TokenPolicy, TokenVerifier, type VerifiedToken } from './token-verifier';
export { keysNamed, type KeySource, type VerificationKey } from './verification-key';
