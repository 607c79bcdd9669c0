import { errors } from '@rowgate/errors';
import type { Account, ByteBudget, Claim, Kind } from './byte-budget';

/** A body or an answer up to this size takes no more than its sockets' buffers do, and is not counted. */
export const FREE_BYTES = 64 * 1024;
/** A body is held as bytes, as text, in its parsed form and in the message to PostgreSQL. */
const BODY_WEIGHT = 4;

/** So that what arrives bit by bit need not ask for each bit. */
const STEP_BYTES = 64 * 1024;
const COMMITTED_PATIENCE = 6;

/** The part of an `AbortSignal` that Rowgate uses, so that a request need not pay for a real one. */
export interface Signal {
  readonly aborted: boolean;
  addEventListener(event: 'abort', listener: () => void): void;
  removeEventListener(event: 'abort', listener: () => void): void;
}

interface Wait {
  /** Ends the wait. */
  readonly signal?: Signal;
  /** The bytes answer a write that may have committed, so a refusal is the last resort. */
  readonly committed?: boolean;
}

/** One request's part of the budget. It touches the budget only once the request has turned out to be large. */
export class Holding implements Account {
  held = 0;
  private body = 0;
  private answer = 0;
  private users = 0;
  private listening = false;
  private stopWaiting?: () => void;

  /** The bytes go back once nobody uses them and `end`, if there is one, has come. */
  constructor(
    private readonly budget: ByteBudget,
    readonly owner: string,
    readonly end?: Signal,
  ) {}

  get isInTheWay(): boolean {
    return this.body + this.answer > 0 && this.budget.isInTheWay(this);
  }

  /** Makes room for a body or an answer of this size in all. Undefined when there is no need to wait. */
  cover(kind: Kind, size: number, wait?: Wait): Promise<void> | undefined {
    if (size <= FREE_BYTES || costOf(kind, size) <= this[kind]) return undefined;
    const bytes = costOf(kind, size) - this[kind];
    if (!this.budget.take(this, kind, bytes)) return this.wait(kind, bytes, wait);
    this.add(kind, bytes);
    return undefined;
  }

  /** Gives back the room that a body has turned out not to need. */
  trimBody(size: number): void {
    this.keep('body', size <= FREE_BYTES ? 0 : costOf('body', size));
  }

  /** Counts an answer that exists already. */
  note(size: number): void {
    const bytes = size - this.answer;
    if (size <= FREE_BYTES || bytes <= 0) return;
    this.budget.book(this, bytes);
    this.add('answer', bytes);
  }

  /** Keeps the bytes counted until `leave`, since a write goes on after its client has gone. */
  use(): void {
    this.users++;
  }

  leave(): void {
    this.users--;
    this.settle();
  }

  /** For a request that is refused for another reason than the wait's end. */
  refusal(): Error {
    return this.budget.refusal();
  }

  private add(kind: Kind, bytes: number): void {
    this[kind] += bytes;
    if (!this.listening) this.end?.addEventListener('abort', () => this.settle());
    this.listening = true;
    // The end may have come already. The budget is in the middle of its books, so it hears of that afterwards.
    if (this.end?.aborted) queueMicrotask(() => this.settle());
  }

  private keep(kind: Kind, bytes: number): void {
    const spare = this[kind] - bytes;
    if (spare <= 0) return;
    this[kind] = bytes;
    this.budget.giveBack(this, kind, spare);
  }

  private settle(): void {
    if (this.users > 0) return;
    this.stopWaiting?.();
    if (this.body + this.answer === 0 || this.end?.aborted === false) return;
    this.keep('body', 0);
    this.keep('answer', 0);
  }

  private wait(kind: Kind, bytes: number, { signal, committed = false }: Wait = {}): Promise<void> {
    const { budget } = this;
    // An earlier attempt's connection may have broken while it waited.
    this.stopWaiting?.();
    return new Promise((resolve, reject) => {
      if (signal?.aborted) throw errors.clientGone();
      if (!committed && budget.isLineFull(this.owner)) throw budget.refusal();
      const finish = (error?: Error): void => {
        budget.withdraw(claim);
        clearTimeout(timer);
        signal?.removeEventListener('abort', abandon);
        this.stopWaiting = undefined;
        if (error) reject(error);
        else resolve();
      };
      const abandon = (): void => finish(errors.clientGone());
      const grant = (): void => {
        finish();
        this.add(kind, bytes);
      };
      const claim: Claim = { account: this, kind, bytes, grant };
      const timer = setTimeout(() => finish(budget.refusal()), budget.waitMs * (committed ? COMMITTED_PATIENCE : 1));
      signal?.addEventListener('abort', abandon);
      this.stopWaiting = abandon;
      budget.enqueue(claim);
    });
  }
}

function costOf(kind: Kind, size: number): number {
  return Math.ceil(size / STEP_BYTES) * STEP_BYTES * (kind === 'body' ? BODY_WEIGHT : 1);
}
