import type { Writable } from 'node:stream';

let held: Writable[] = [];

function release(): void {
  const streams = held;
  held = [];
  for (const stream of streams) stream.uncork();
}

/**
 * Writes at the end of this turn of the event loop. A write wakes a backend, which may take this core and its caches,
 * so it pays to get through every request that is ready first.
 */
export function writeAfterThisTurn(stream: Writable, bytes: Buffer): void {
  if (held.push(stream) === 1) setImmediate(release);
  stream.cork();
  stream.write(bytes);
}
