/** Work that yields wherever it may be paused. It does so rarely enough that a small input never meets a pause. */
export type Paced<Result> = Generator<undefined, Result, undefined>;

/** How many characters or bytes to work through between two yields. */
export const STRIDE = 16 * 1024;

const SLICE_MS = 4;

const waiting: (() => void)[] = [];

/** One slice runs in each turn of the event loop, however many requests have long work. */
function resumeOne(): void {
  waiting.shift()?.();
  if (waiting.length > 0) setImmediate(resumeOne);
}

/** The time for which long work may hold the event loop. */
export class Slice {
  private endsAt = performance.now() + SLICE_MS;

  get isOver(): boolean {
    return performance.now() >= this.endsAt;
  }

  /** Lets other requests run, and starts a new slice. */
  async renew(): Promise<void> {
    await new Promise<void>((resolve) => {
      if (waiting.push(resolve) === 1) setImmediate(resumeOne);
    });
    this.endsAt = performance.now() + SLICE_MS;
  }
}

/** Does the work in slices. Work that never yields is done at once, with no promise. */
export function pace<Result>(work: Paced<Result>, slice?: Slice): Result | Promise<Result> {
  const first = work.next();
  return first.done ? first.value : inSlices(work, slice ?? new Slice());
}

async function inSlices<Result>(work: Paced<Result>, slice: Slice): Promise<Result> {
  for (;;) {
    if (slice.isOver) await slice.renew();
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** For input that is known to be small, or a process that serves nobody else. */
export function atOnce<Result>(work: Paced<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Visits many small things, such as the rows of a body. */
export function* forEachPaced<Item>(items: Iterable<Item>, visit: (item: Item, index: number) => void): Paced<void> {
  let index = 0;
  for (const item of items) {
    visit(item, index);
    if (++index % 64 === 0) yield;
  }
}
