import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { LRUCache } from 'lru-cache';
import { Log } from '@platform/observability';
import { type JwtConfig, type KeySource, RemoteKeySet, storedKey, type TokenPolicy } from '@engine/auth';
import type { Project } from '@tenancy/projects';

/** Each project's token policy. It stays the same object while the configuration does, and so do the verdicts under it. */
@Injectable()
export class TokenPolicies {
  private readonly byIdentity = new WeakMap<JwtConfig, TokenPolicy>();
  private readonly byContent = new LRUCache<string, TokenPolicy>({ max: 5000 });
  /** By URL, because many projects may share one identity provider. */
  private readonly keySets = new LRUCache<string, RemoteKeySet>({ max: 5000 });

  constructor(private readonly log: Log) {}

  of({ jwt }: Project): TokenPolicy {
    if (jwt === null) {
      throw errors.tokenInvalid(
        'This project has no key to verify user tokens with',
        "Send the API key alone, or set the project's jwt through the admin API.",
      );
    }
    let policy = this.byIdentity.get(jwt);
    if (policy === undefined) {
      const content = JSON.stringify(jwt);
      policy = this.byContent.get(content) ?? this.create(jwt);
      this.byContent.set(content, policy);
      this.byIdentity.set(jwt, policy);
    }
    return policy;
  }

  private create(jwt: JwtConfig): TokenPolicy {
    const { audience, issuer, claims } = jwt;
    return { keys: this.keySource(jwt), audience, issuer, claims, audienceOptional: false, expiryGrace: 0 };
  }

  private keySource(jwt: JwtConfig): KeySource {
    if (jwt.jwksUrl === undefined) {
      const trusted = { keys: [storedKey(jwt)], validUntil: Infinity };
      return () => trusted;
    }
    const { origin, pathname } = new URL(jwt.jwksUrl);
    const keySet =
      this.keySets.get(jwt.jwksUrl) ??
      new RemoteKeySet(jwt.jwksUrl, (err) => {
        this.log.warn({ err, url: origin + pathname }, 'Could not fetch a JWK set');
      });
    this.keySets.set(jwt.jwksUrl, keySet);
    return (kid) => keySet.find(kid);
  }
}
