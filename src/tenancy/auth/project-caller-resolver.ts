import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { HttpOptions } from '@platform/http';
import { type CacheCounts, Metrics } from '@platform/observability';
import { type TokenPolicy, TokenVerifier, type VerifiedToken } from '@engine/auth';
import { type Actor, type Caller, CallerResolver, type RequestHeaders } from '@engine/caller';
import { projectCredentials } from './credentials';
import { KeyCache } from './key-cache';
import type { ProjectKey } from './key-directory';
import { projectCaller } from './project-caller';
import { TokenPolicies } from './token-policies';

type Callers = WeakMap<ProjectKey, Caller>;

/** Looking up the whole of a token would hash hundreds of characters. Its signature's end tells it from others. */
const TOKEN_END = 24;

/** Stands for a key in rate limits. */
const HOST_KEY_ID = 'host';

interface CachedToken {
  readonly text: string;
  readonly policy: TokenPolicy;
  readonly token: VerifiedToken;
  readonly callers: Callers;
}

@Injectable()
export class ProjectCallerResolver extends CallerResolver {
  private readonly keyCallers: Callers = new WeakMap();
  private readonly tokens = new LRUCache<string, CachedToken>({
    max: 20_000,
    maxSize: 16 * 1024 * 1024,
    sizeCalculation: ({ text }) => text.length,
  });
  private readonly counts: CacheCounts;

  constructor(
    private readonly keys: KeyCache,
    private readonly policies: TokenPolicies,
    private readonly verifier: TokenVerifier,
    private readonly http: HttpOptions,
    metrics: Metrics,
  ) {
    super();
    this.counts = metrics.cache('token', () => this.tokens.size);
  }

  resolve({ headers }: { readonly headers: RequestHeaders }): Caller | Promise<Caller> {
    const { key: secret, token } = projectCredentials(headers, this.http.current.corsOrigins);
    const key = this.keys.get(secret);
    return key instanceof Promise
      ? key.then((found) => this.identify(found, secret, token))
      : this.identify(key, secret, token);
  }

  async actFor({ projectId, claimsJson, service }: Actor): Promise<Caller> {
    if (projectId === undefined) throw new TypeError('Name the project to act in');
    const project = await this.keys.projectOf(projectId);
    const key = { id: HOST_KEY_ID, role: service ? 'service' : 'anon', permissions: null, project } as const;
    return projectCaller(key, '', claimsJson);
  }

  private identify(key: ProjectKey, secret: string, text: string | undefined): Caller | Promise<Caller> {
    if (text === undefined) return rememberedCaller(this.keyCallers, key, secret);
    const policy = this.policies.of(key.project);
    const id = `${key.project.id} ${text.slice(-TOKEN_END)}`;
    const cached = this.tokens.get(id);
    if (cached?.text === text && cached.policy === policy && Date.now() < cached.token.validUntil) {
      this.counts.hits++;
      return rememberedCaller(cached.callers, key, secret, cached.token);
    }
    this.counts.misses++;
    return this.verifier.verify(text, policy).then((token) => {
      const callers: Callers = new WeakMap();
      this.tokens.set(id, { text, policy, token, callers });
      return rememberedCaller(callers, key, secret, token);
    });
  }
}

function rememberedCaller(callers: Callers, key: ProjectKey, secret: string, token?: VerifiedToken): Caller {
  let caller = callers.get(key);
  if (caller === undefined) {
    caller = projectCaller(key, secret, token?.payloadJson);
    callers.set(key, caller);
  }
  return caller;
}
