import type { Metrics, Reader } from '@platform/observability';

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

export function reportQueues(metrics: Metrics, queues: Readonly<Record<string, QueueStats>>): void {
  const each =
    (read: (stats: QueueStats) => number): Reader =>
    () =>
      Object.entries(queues).map(([queue, stats]) => ({ labels: { queue }, value: read(stats) }));
  metrics.gauge(
    'queue_running',
    'Requests that hold a place at the database.',
    each(({ running }) => running),
  );
  metrics.gauge(
    'queue_waiting',
    'Requests that wait for a place.',
    each(({ waiting }) => waiting),
  );
  metrics.counter(
    'queue_refused_total',
    'Requests that a queue turned away.',
    each(({ refused }) => refused),
  );
  metrics.counter(
    'queue_waits_total',
    'Requests that had to wait.',
    each(({ waits }) => waits),
  );
  metrics.counter(
    'queue_wait_seconds_total',
    'Time spent waiting.',
    each(({ waitedMs }) => waitedMs / 1000),
  );
}
