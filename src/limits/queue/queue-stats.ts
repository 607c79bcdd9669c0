/** What the queues of one kind hold now, and have seen since the start. */
export class QueueStats {
  running = 0;
  waiting = 0;
  /** Turned away, because the queue was full or the wait too long. */
  refused = 0;
  /** Waits that have ended, and their length in all. A job that starts at once is not among them. */
  waits = 0;
  waitedMs = 0;

  leave(waitedMs: number): void {
    this.waiting--;
    this.waits++;
    this.waitedMs += waitedMs;
  }
}
