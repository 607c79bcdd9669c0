import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { AppConfig } from '@platform/config';
import { Metrics } from '@platform/observability';

export type Kind = 'body' | 'answer';

/** One request's entry in the books. */
export interface Account {
  /** A project's id, or another name for those who share. */
  readonly owner: string;
  /** Its bytes inside the budget. */
  held: number;
}

export interface Claim {
  readonly account: Account;
  readonly kind: Kind;
  readonly bytes: number;
  readonly grant: () => void;
}

interface Share {
  held: number;
  /** The eldest first. */
  readonly accounts: Set<Account>;
}

/** Where one request at a time may go past the budget. */
interface Lane {
  account?: Account;
  bytes: number;
  lastOwner?: string;
}

const KINDS: readonly Kind[] = ['body', 'answer'];
const ELDEST_PART = 2 / 3;
const PROJECT_DEPTH = 256;
const SINGLE_DATABASE_DEPTH = 10_000;

/**
 * The bytes of bodies and answers that an instance holds at once. Requests that each hold a part and wait for more would
 * wait for ever, so one body and one answer at a time may go past the budget. They have a lane each, because a body goes
 * on to wait for a connection, which an answer keeps while it waits here.
 */
@Injectable()
export class ByteBudget {
  readonly waitMs: number;
  private readonly total: number;
  private readonly shared: boolean;
  private readonly depth: number;
  private readonly shares = new Map<string, Share>();
  private readonly lanes: Record<Kind, Lane> = { body: { bytes: 0 }, answer: { bytes: 0 } };
  private readonly waiting = new Set<Claim>();
  private held = 0;
  private waits = 0;
  private refused = 0;

  constructor(config: AppConfig, metrics: Metrics) {
    this.total = config.maxHeldBytes;
    this.waitMs = config.poolTimeoutMs;
    this.shared = config.singleDatabase === undefined;
    this.depth = config.projectQueue ?? (this.shared ? PROJECT_DEPTH : SINGLE_DATABASE_DEPTH);
    const { body, answer } = this.lanes;
    metrics.gauge('budget_bytes', 'Bytes that bodies and answers hold.', () => this.held + body.bytes + answer.bytes);
    metrics.gauge('budget_waiting', 'Requests that wait for room in the byte budget.', () => this.waiting.size);
    metrics.counter('budget_waits_total', 'Waits for room in the byte budget.', () => this.waits);
    metrics.counter('budget_refused_total', 'Requests that the byte budget turned away.', () => this.refused);
  }

  /** False when there is no room now. */
  take(account: Account, kind: Kind, bytes: number): boolean {
    const lane = this.lanes[kind];
    if (lane.account !== account && this.fits(account, bytes)) {
      this.book(account, bytes);
      return true;
    }
    if ((lane.account ??= account) !== account) return false;
    lane.bytes += bytes;
    lane.lastOwner = account.owner;
    return true;
  }

  /** Counts bytes whether or not there is room for them. */
  book(account: Account, bytes: number): void {
    const share = this.shares.get(account.owner) ?? { held: 0, accounts: new Set() };
    account.held += bytes;
    share.held += bytes;
    this.held += bytes;
    if (account.held > 0) share.accounts.add(account);
    else share.accounts.delete(account);
    if (share.accounts.size > 0) this.shares.set(account.owner, share);
    else this.shares.delete(account.owner);
  }

  giveBack(account: Account, kind: Kind, bytes: number): void {
    const lane = this.lanes[kind];
    const beyond = lane.account === account ? Math.min(bytes, lane.bytes) : 0;
    lane.bytes -= beyond;
    this.book(account, beyond - bytes);
    this.serve();
  }

  isLineFull(owner: string): boolean {
    return this.waiting.size >= this.depth && this.claimsOf(owner).length >= this.depth;
  }

  enqueue(claim: Claim): void {
    this.waits++;
    this.waiting.add(claim);
  }

  withdraw(claim: Claim): void {
    this.waiting.delete(claim);
  }

  refusal(): Error {
    this.refused++;
    return errors.budgetFull(this.total);
  }

  /** Whether another request waits because of this one. A project that has used up its own share troubles no other. */
  isInTheWay({ owner }: Account): boolean {
    const held = this.heldBy(owner) + this.beyond(owner);
    return [...this.waiting].some(({ account }) => account.owner === owner || this.heldBy(account.owner) < held);
  }

  private heldBy(owner: string): number {
    return this.shares.get(owner)?.held ?? 0;
  }

  private beyond(owner: string): number {
    return Object.values(this.lanes).reduce((sum, lane) => sum + (lane.account?.owner === owner ? lane.bytes : 0), 0);
  }

  private claimsOf(owner: string): Claim[] {
    return [...this.waiting].filter(({ account }) => account.owner === owner);
  }

  /** A project may hold as much as it leaves free: half alone, a third beside another. Its eldest request may go further. */
  private fits(account: Account, bytes: number): boolean {
    const left = this.total - this.held - bytes;
    if (left < 0 || !this.shared) return left >= 0;
    const held = this.heldBy(account.owner) + bytes;
    const [eldest = account] = this.shares.get(account.owner)?.accounts ?? [];
    return held <= left || (eldest === account && held <= ELDEST_PART * this.total);
  }

  private serve(): void {
    for (const kind of KINDS) this.clearLane(this.lanes[kind]);
    // A lane goes to another project before it goes to the same one again, and then to the request nearest its end.
    const hadLane = ({ account, kind }: Claim): number => Number(this.lanes[kind].lastOwner === account.owner);
    const line = [...this.waiting].sort((a, b) => hadLane(a) - hadLane(b) || b.account.held - a.account.held);
    for (const claim of line) if (this.take(claim.account, claim.kind, claim.bytes)) claim.grant();
  }

  private clearLane(lane: Lane): void {
    if (!lane.account || (lane.bytes > 0 && !this.fits(lane.account, lane.bytes))) return;
    this.book(lane.account, lane.bytes);
    lane.account = undefined;
    lane.bytes = 0;
  }
}
