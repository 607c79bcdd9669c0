import { within } from '@platform/concurrency';

export const LEASE_MS = 2000;
const RENEW_MS = 500;

/**
 * The right to serve hits. PostgreSQL delivers notifications in one order, so an instance that hears its own request
 * for a lease has heard of every write that was announced before it asked.
 */
export class Lease {
  private heldUntil = 0;
  private neededUntil = 0;
  private requests = 0;
  private request?: { readonly id: string; readonly at: number; readonly grant: () => void };
  private renewal?: Promise<unknown>;
  private failing = false;
  private timer?: NodeJS.Timeout;

  constructor(private readonly ask: (id: string) => void) {}

  get held(): boolean {
    return performance.now() < this.heldUntil;
  }

  get askedLately(): boolean {
    return this.request !== undefined && performance.now() < this.request.at + 2 * LEASE_MS;
  }

  /** After one request has gone unanswered, nobody waits for the next. */
  async acquire(): Promise<boolean> {
    const renewal = this.renew();
    if (!this.failing) await renewal;
    return this.held;
  }

  /** Renews the lease in the background until then, so that a hit need not. */
  keepUntil(time: number): void {
    this.neededUntil = Math.max(this.neededUntil, time);
    this.timer ??= setInterval(() => {
      if (performance.now() < this.neededUntil) void this.renew();
      else this.stopRenewing();
    }, RENEW_MS).unref();
  }

  hear(id: string): void {
    if (this.request?.id !== id) return;
    this.heldUntil = this.request.at + LEASE_MS;
    this.request.grant();
  }

  drop(): void {
    this.heldUntil = 0;
    this.request = undefined;
    this.stopRenewing();
  }

  private stopRenewing(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.neededUntil = 0;
  }

  private renew(): Promise<unknown> {
    if (this.renewal) return this.renewal;
    const id = String(++this.requests);
    const granted = new Promise<true>((resolve) => {
      this.request = { id, at: performance.now(), grant: () => resolve(true) };
    });
    this.ask(id);
    return (this.renewal = within(LEASE_MS / 2, granted).then((answered) => {
      this.failing = !answered;
      this.renewal = undefined;
    }));
  }
}
