import type { Metrics } from './metrics';

/** Read on demand. prom-client's defaults would leave a 10 ms timer and a GC observer running for each application. */
export function watchProcess(metrics: Metrics): void {
  metrics.counter('process_cpu_seconds_total', 'User and system time.', () => {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  });
  metrics.counter(
    'process_event_loop_busy_seconds_total',
    'Time in which the event loop was not waiting.',
    () => performance.eventLoopUtilization().active / 1000,
  );
  metrics.gauge('process_resident_memory_bytes', 'Resident memory.', () => process.memoryUsage.rss());
  metrics.gauge('process_heap_used_bytes', 'JavaScript heap in use.', () => process.memoryUsage().heapUsed);
}
