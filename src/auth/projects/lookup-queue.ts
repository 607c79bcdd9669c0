import { errors } from '@rowgate/errors';

/** Runs a few lookups at a time, so that a flood of made-up keys cannot take every control connection. */
export class LookupQueue {
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly concurrency: number,
    private readonly maxWaiting: number,
  ) {}

  async run<Result>(lookup: () => Promise<Result>): Promise<Result> {
    if (this.running < this.concurrency) this.running++;
    else if (this.waiting.length < this.maxWaiting) await new Promise<void>((resume) => this.waiting.push(resume));
    else throw errors.keyLookupsBusy();
    try {
      return await lookup();
    } finally {
      const next = this.waiting.shift();
      if (next === undefined) this.running--;
      else next();
    }
  }
}
