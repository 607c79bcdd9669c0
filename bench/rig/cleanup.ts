type Step = () => Promise<unknown>;

const pending: Step[] = [];
let interrupted = false;

export const isInterrupted = (): boolean => interrupted;

/** Registers what undoes a start. The result runs it early; it runs once either way. */
export function onCleanup(action: Step): Step {
  let done: Promise<unknown> | undefined;
  const step: Step = () => (done ??= action());
  pending.push(step);
  return step;
}

async function undoUntil(depth: number): Promise<void> {
  while (pending.length > depth) {
    const step = pending.at(-1);
    await step?.().catch(console.error);
    // An interrupt may be undoing the same steps.
    if (pending.at(-1) === step) pending.pop();
  }
}

/** Stops whatever `work` started, last first. */
export async function scoped<T>(work: () => Promise<T>): Promise<T> {
  const depth = pending.length;
  try {
    return await work();
  } finally {
    await undoUntil(depth);
  }
}

export function cleanUpOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      interrupted = true;
      void undoUntil(0).then(() => process.exit(130));
    });
  }
}
