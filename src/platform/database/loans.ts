import type { Pool, PoolClient } from 'pg';
import { afterWork } from '@platform/concurrency';
import { isWornOut } from './batch';

/** The pool ends a connection that is past its lifetime only when it gets it back. */
const MAX_HAND_OVERS = 64;

/** pg's own flags, by which its pool tells a connection that can serve again. */
interface Loan extends PoolClient {
  readonly _queryable?: boolean;
  readonly _ending?: boolean;
  handOvers?: number;
}

/**
 * Passes a connection straight from one transaction to the next when both fall in one turn of the event loop, as they
 * do under load. Going through the pool would take two timers, a tick and a change of listeners.
 */
export class Loans {
  private readonly spare: Loan[] = [];

  constructor(private readonly pool: Pool) {}

  borrow(): PoolClient | Promise<PoolClient> {
    for (let client = this.spare.pop(); client; client = this.spare.pop()) {
      if (client._queryable && !client._ending && !this.pool.ending) return client;
      release(client);
    }
    return this.pool.connect();
  }

  /** For a connection that is in no transaction. */
  giveBack(client: Loan): void {
    client.handOvers = (client.handOvers ?? 0) + 1;
    if (isWornOut(client.connection)) client.release(true);
    else if (client.handOvers > MAX_HAND_OVERS || this.pool.waitingCount > 0) release(client);
    else if (this.spare.push(client) === 1) afterWork(this.releaseSpare);
  }

  private readonly releaseSpare = (): void => {
    this.spare.splice(0).forEach(release);
  };
}

function release(client: Loan): void {
  client.handOvers = 0;
  client.release();
}

const loans = new WeakMap<Pool, Loans>();

export function loansOf(pool: Pool): Loans {
  let known = loans.get(pool);
  if (!known) loans.set(pool, (known = new Loans(pool)));
  return known;
}
