import { createHash } from 'node:crypto';
import type { CompiledQuery, Use } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import type { RateLimit, RateOverride } from '@platform/config';
import type { QueryContext } from '@engine/caller';
import type { Counters } from './counters';

const METHODS = { read: 'GET', create: 'POST', update: 'PATCH', delete: 'DELETE' } as const;
const LONGEST_SUBJECT = 64;

type Metered = Pick<CompiledQuery, 'uses' | 'readOnly'>;

interface Standing {
  readonly limit: number;
  readonly windowSeconds: number;
  readonly by: string;
  /** Negative once the limit is passed. */
  readonly left: number;
  readonly resetSeconds: number;
}

/** Counts one request against its rate limits, by what it does and not by its URL. */
export class RateMeter {
  charged = false;
  private readonly overrides: readonly RateOverride[];
  private readonly paid = new Map<RateOverride, number>();

  constructor(
    private readonly rate: RateLimit,
    private readonly context: QueryContext,
    private readonly counters: Counters,
  ) {
    this.overrides = rate.overrides?.filter(({ role }) => role === undefined || role === context.caller.grantee) ?? [];
  }

  get dependsOnQueries(): boolean {
    return this.overrides.some(({ table, method }) => table !== undefined || method !== undefined);
  }

  /** Each query counts once under every rule that it meets, and a request with none counts once. Nothing counts twice. */
  async charge(queries: readonly Metered[]): Promise<void> {
    this.charged = true;
    const due = new Map<RateOverride, number>(queries.length === 0 ? [[this.ruleFor(), 1]] : []);
    for (const { uses, readOnly } of queries) {
      const rules = new Set(uses.map((use) => this.ruleFor(use.name, methodOf(use, readOnly))));
      for (const rule of rules) due.set(rule, (due.get(rule) ?? 0) + 1);
    }
    const standings = await Promise.all([...due].map(([rule, points]) => this.pay(rule, points)));
    const [tightest] = standings.filter((standing) => standing !== undefined).sort(tighterFirst);
    if (!tightest) return;
    this.announce(tightest);
    const { limit, windowSeconds, by, left, resetSeconds } = tightest;
    if (left < 0) throw errors.rateLimited(limit, windowSeconds, by, resetSeconds);
  }

  private ruleFor(table?: string, method?: string): RateOverride {
    const matches = (rule: RateOverride): boolean =>
      (rule.table ?? table) === table && (rule.method ?? method) === method;
    return this.overrides.find(matches) ?? this.rate;
  }

  private async pay(rule: RateOverride, points: number): Promise<Standing | undefined> {
    const { limit, windowSeconds = this.rate.windowSeconds ?? 60, by = this.rate.by ?? 'key' } = rule;
    const owed = points - (this.paid.get(rule) ?? 0);
    if (limit === null || owed <= 0) return undefined;
    this.paid.set(rule, points);
    const { id, createdAt } = this.context.caller.tenant;
    const key = JSON.stringify([id, createdAt, rule.table, rule.method, rule.role, windowSeconds, this.subject(by)]);
    const { count, resetSeconds } = await this.counters.add(key, owed, windowSeconds);
    return { limit, windowSeconds, by, left: limit - count, resetSeconds };
  }

  /** A caller with no key or no user is known by its address. */
  private subject(by: NonNullable<RateLimit['by']>): string {
    const { key, claims } = this.context.caller;
    if (by === 'project') return by;
    if (by === 'key' && key) return `key ${key.id}`;
    if (by !== 'user' || claims.sub === undefined) return `address ${this.context.network?.() ?? ''}`;
    const user = JSON.stringify(claims.sub);
    return `user ${user.length > LONGEST_SUBJECT ? createHash('sha256').update(user).digest('base64') : user}`;
  }

  private announce({ limit, windowSeconds, left, resetSeconds }: Standing): void {
    const remaining = Math.max(0, left);
    const { announce } = this.context;
    if (!announce) return;
    announce('RateLimit-Limit', limit);
    announce('RateLimit-Remaining', remaining);
    announce('RateLimit-Reset', resetSeconds);
    announce('RateLimit-Policy', `${limit};w=${windowSeconds}`);
    announce('X-RateLimit-Limit', limit);
    announce('X-RateLimit-Remaining', remaining);
    announce('X-RateLimit-Reset', Math.floor(Date.now() / 1000) + resetSeconds);
  }
}

function methodOf({ action }: Use, readOnly: boolean): string {
  if (action !== 'execute') return METHODS[action];
  return readOnly ? 'GET' : 'POST';
}

/** Of two limits that are both passed, the one that lasts longer says when to come back. */
function tighterFirst(a: Standing, b: Standing): number {
  return a.left < 0 && b.left < 0 ? b.resetSeconds - a.resetSeconds : a.left - b.left;
}
