import { FULL_ACCESS } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import { LRUCache } from 'lru-cache';
import type { CacheCounts } from '@platform/observability';
import { type Claims, claimsForSql, CLOCK_SKEW, keysNamed, type TokenPolicy, type TokenVerifier } from '@engine/auth';
import type { Caller, Tenant } from '@engine/caller';
import { compileRoleClaimKey, type PostgrestConfig } from '@hosts/postgrest-config';

/** The callers of one configuration, where a token's claim names the role. A reload starts afresh. */
export class RoleCallers {
  private readonly anonRole: string | undefined;
  private readonly roleClaim: (claims: Claims) => unknown;
  private readonly policy: TokenPolicy | undefined;
  private readonly cache: LRUCache<string, { caller: Caller; validUntil: number }> | undefined;
  private anonymous: Caller | undefined;

  constructor(
    private readonly tenant: Tenant,
    { options, jwtKeys }: PostgrestConfig,
    private readonly verifier: TokenVerifier,
    private readonly counts: CacheCounts,
  ) {
    this.anonRole = options['db-anon-role'];
    this.roleClaim = compileRoleClaimKey(options['jwt-role-claim-key']);
    if (jwtKeys !== null) {
      this.policy = {
        keys: (kid) => ({ keys: keysNamed(jwtKeys, kid), validUntil: Infinity }),
        audience: options['jwt-aud'],
        audienceOptional: true,
        expiryGrace: CLOCK_SKEW,
      };
    }
    const max = options['jwt-cache-max-entries'];
    if (max > 0) this.cache = new LRUCache({ max });
  }

  get cachedTokens(): number {
    return this.cache?.size ?? 0;
  }

  forToken(token: string | undefined): Caller | Promise<Caller> {
    if (token === undefined) return (this.anonymous ??= this.callerAs(this.anonRole, '{}'));
    const cached = this.cache?.get(token);
    if (cached !== undefined && Date.now() < cached.validUntil) {
      this.counts.hits++;
      return cached.caller;
    }
    this.counts.misses++;
    return this.verify(token);
  }

  forClaims(claims: Claims, payloadJson: string): Caller {
    return this.callerAs(this.roleIn(claims) ?? this.anonRole, payloadJson);
  }

  private async verify(token: string): Promise<Caller> {
    if (this.policy === undefined) throw errors.jwtSecretMissing();
    const { claims, payloadJson, validUntil } = await this.verifier.verify(token, this.policy);
    const caller = this.forClaims(claims, payloadJson);
    this.cache?.set(token, { caller, validUntil });
    return caller;
  }

  private roleIn(claims: Claims): string | undefined {
    const claim = this.roleClaim(claims);
    if (claim === undefined || claim === null) return undefined;
    const role = typeof claim === 'string' ? claim : JSON.stringify(claim);
    // To PostgreSQL, the role "none" means the login itself.
    if (role === 'none' || role === '') {
      throw errors.tokenClaimsInvalid("The token's role claim is not the name of a role");
    }
    return role;
  }

  private callerAs(role: string | undefined, payloadJson: string): Caller {
    if (role === undefined) throw errors.anonymousDisabled();
    return {
      tenant: this.tenant,
      role,
      grantee: role,
      anonymous: role === this.anonRole,
      ...claimsForSql(payloadJson, role),
      key: null,
      access: FULL_ACCESS,
    };
  }
}
