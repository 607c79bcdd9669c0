import { type KeyObject, verify } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { checkClaims, type ClaimRules, type Claims, hasUnstorableText } from './claims';
import { JwtStrategy } from './jwt.strategy';
import { isEdwardsKey, type KeySource, parseJsonObject, type VerificationKey } from './verification-key';

/** Which tokens a tenant accepts. */
export interface TokenPolicy extends ClaimRules {
  readonly keys: KeySource;
}

export interface VerifiedToken {
  readonly claims: Claims;
  readonly payloadJson: string;
  /** Until this epoch millisecond the verdict may be cached. */
  readonly validUntil: number;
}

const COMPACT_JWT = /^([\w-]+)\.([\w-]*)\.([\w-]*)$/;

/** The one way from a token to its claims, in both modes. */
@Injectable()
export class TokenVerifier {
  constructor(private readonly strategy: JwtStrategy) {}

  async verify(token: string, policy: TokenPolicy): Promise<VerifiedToken> {
    const [, headerPart = '', payloadPart = ''] = COMPACT_JWT.exec(token) ?? [];
    const { alg, kid, crit } = parseJsonObject(decode(headerPart)) ?? {};
    if (typeof alg !== 'string' || (kid !== undefined && typeof kid !== 'string')) {
      throw errors.tokenInvalid('The token is not a JWT', 'A JWT is three base64url parts, joined by dots.');
    }
    if (crit !== undefined) throw errors.tokenInvalid('The token depends on a header extension, and none is supported');

    const trusted = await policy.keys(kid);
    if (trusted.keys.length === 0) throw errors.tokenInvalid("No trusted key has the token's kid");
    await this.checkSignature(token, alg, trusted.keys);

    const payloadJson = decode(payloadPart);
    const claims = parseJsonObject(payloadJson);
    if (claims === undefined) throw errors.tokenClaimsInvalid("The token's claims are not a JSON object");
    if (hasUnstorableText(claims)) {
      throw errors.tokenClaimsInvalid("The token's claims have a NUL or half a surrogate pair, which SQL cannot read");
    }
    return { claims, payloadJson, validUntil: Math.min(checkClaims(claims, policy), trusted.validUntil) };
  }

  private async checkSignature(token: string, alg: string, keys: readonly VerificationKey[]): Promise<void> {
    const candidates = keys.filter((key) => key.algorithms.includes(alg));
    if (candidates.length === 0) {
      const accepted = [...new Set(keys.flatMap((key) => key.algorithms))].join(', ');
      throw errors.tokenInvalid("The token's algorithm does not fit the trusted key", `Accepted: ${accepted}.`);
    }
    for (const { key } of candidates) {
      if (isEdwardsKey(key) ? isEdwardsSigned(token, key) : await this.strategy.isSignedBy(token, key)) return;
    }
    throw errors.tokenInvalid("The token's signature does not match a trusted key");
  }
}

/** passport-jwt has no EdDSA. */
function isEdwardsSigned(token: string, key: KeyObject): boolean {
  const dot = token.lastIndexOf('.');
  return verify(null, Buffer.from(token.slice(0, dot)), key, Buffer.from(token.slice(dot + 1), 'base64url'));
}

function decode(part: string): string {
  return Buffer.from(part, 'base64url').toString();
}
