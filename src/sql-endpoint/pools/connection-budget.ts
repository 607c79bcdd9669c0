import { errors } from '@rowgate/errors';

export interface BudgetLimits {
  /** Places for all owners together. */
  readonly total: number;
  readonly perOwner: number;
  readonly waitMs: number;
}

interface Owner {
  held: number;
  readonly waiting: Set<() => void>;
}

/** Hands out the right to use a connection. A free place goes to the waiting owner that holds fewest, then in turn. */
export class ConnectionBudget {
  /** Only owners that hold or wait, the one served longest ago first. */
  private readonly owners = new Map<string, Owner>();
  private held = 0;

  constructor(private readonly limits: BudgetLimits) {}

  async hold<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const owner = this.owners.get(key) ?? { held: 0, waiting: new Set() };
    this.owners.set(key, owner);
    try {
      await this.waitForTurn(owner);
      try {
        return await work();
      } finally {
        owner.held--;
        this.held--;
        this.serveNext();
      }
    } finally {
      if (owner.held === 0 && owner.waiting.size === 0 && this.owners.get(key) === owner) this.owners.delete(key);
    }
  }

  private waitForTurn(owner: Owner): Promise<void> {
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        clearTimeout(deadline);
        resolve();
      };
      const deadline = setTimeout(() => {
        owner.waiting.delete(admit);
        reject(errors.poolTimeout());
      }, this.limits.waitMs);
      owner.waiting.add(admit);
      this.serveNext();
    });
  }

  private serveNext(): void {
    if (this.held === this.limits.total) return;
    let next: [string, Owner] | undefined;
    for (const [key, owner] of this.owners) {
      if (owner.waiting.size > 0 && owner.held < (next?.[1].held ?? this.limits.perOwner)) next = [key, owner];
    }
    const [admit] = next?.[1].waiting ?? [];
    if (!next || !admit) return;
    const [key, owner] = next;
    owner.waiting.delete(admit);
    owner.held++;
    this.held++;
    this.owners.delete(key);
    this.owners.set(key, owner);
    admit();
  }
}
