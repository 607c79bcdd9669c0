// A turn of the event loop has three steps: Node reads every socket that is ready, the work on what it read runs, and
// the writes leave. A system call, or the process that a write wakes, empties the processor's caches, so ten requests
// that take each step together cost far less than ten that take turns. No step waits for more to arrive.

import { AsyncResource } from 'node:async_hooks';

/** Runs in the context that made it. Otherwise a host's `AsyncLocalStorage` would show it another request's user. */
class Job extends AsyncResource {
  constructor(private readonly action: () => void) {
    super('RowgateJob');
  }

  run(): void {
    this.runInAsyncScope(this.action);
  }
}

let work: Job[] = [];
let writes: Job[] = [];
let scheduled = false;

function schedule(): void {
  if (scheduled) return;
  scheduled = true;
  // Between two immediates Node runs every promise that can go on.
  setImmediate(runWork);
  setImmediate(runWrites);
}

function runWork(): void {
  const jobs = work;
  work = [];
  for (const job of jobs) job.run();
}

function runWrites(): void {
  const jobs = writes;
  writes = [];
  scheduled = false;
  if (work.length > 0) schedule();
  for (const job of jobs) job.run();
}

/** Runs a job once this turn's sockets have been read. It must not throw. */
export function afterReads(job: () => void): void {
  work.push(new Job(job));
  schedule();
}

/** Runs a write once this turn's work is done. It must not throw. */
export function afterWork(write: () => void): void {
  writes.push(new Job(write));
  schedule();
}
