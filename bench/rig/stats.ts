export function quantile(values: readonly number[], fraction: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(position)] ?? NaN;
  const above = sorted[Math.ceil(position)] ?? NaN;
  return below + (above - below) * (position % 1);
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** The same scattered number from 1 to `limit` for an index, in every run. */
export const scattered = (index: number, limit: number): number => ((index * 7919) % limit) + 1;

export async function elapsedMs(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** Calls `job` with each index below `count`, `width` at a time. */
export async function repeat<T>(count: number, job: (index: number) => Promise<T>, width = 1): Promise<T[]> {
  const results: T[] = [];
  let next = 0;
  const worker = async (): Promise<void> => {
    for (let index = next++; index < count; index = next++) results[index] = await job(index);
  };
  await Promise.all(times(width, worker));
  return results;
}

/** Runs `watch` beside `work`, and tells it whether the work is still going on. */
export async function during<W, T>(work: Promise<W>, watch: (busy: () => boolean) => Promise<T>): Promise<[W, T]> {
  let busy = true;
  return Promise.all([work.finally(() => (busy = false)), watch(() => busy)]);
}
