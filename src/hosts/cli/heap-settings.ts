import { setFlagsFromString } from 'node:v8';

const FLAGS = [
  // Start-up makes objects that last, and V8 would go on putting a request's own among them, where they linger.
  '--no-allocation-site-pretenuring',
  // With memory to spare V8 lets garbage grow to three times what is alive. Most of a server's dies young anyway.
  '--heap-growing-percent=30',
];

/** For a process that is Rowgate's own, never a host application's. A flag that Node was started with stands. */
export function tuneHeap(): void {
  const given = process.execArgv.join(' ').replaceAll('_', '-');
  for (const flag of FLAGS) if (!given.includes(flag.replace(/^--(no-)?|=.*/g, ''))) setFlagsFromString(flag);
}
