import { setTimeout as sleep } from 'node:timers/promises';

/** Retries `check` until it neither throws nor gives `false`, and gives its result. */
export async function eventually<T>(check: () => T | PromiseLike<T>, timeoutMs = 15_000): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      const result = await check();
      if (result === false) throw new Error(`Still false after ${timeoutMs} ms: ${check.toString()}`);
      return result;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(25);
  }
}
