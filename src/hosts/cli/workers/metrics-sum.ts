import { AggregatorRegistry } from 'prom-client';
import type { MetricsReport } from '@platform/observability';

/** Adds up the workers' metrics. What a worker counted outlives it, so that no counter ever falls. */
export class MetricsSum {
  private readonly latest = new Map<object, MetricsReport>();
  private readonly gone = new WeakSet<object>();
  private departed: Promise<MetricsReport> = Promise.resolve([]);

  record(worker: object, report: MetricsReport | undefined): void {
    if (report && !this.gone.has(worker)) this.latest.set(worker, report);
  }

  retire(worker: object): void {
    const totals = (this.latest.get(worker) ?? []).filter(({ type }) => String(type) !== 'gauge');
    this.latest.delete(worker);
    this.gone.add(worker);
    this.departed = this.departed.then((earlier) => AggregatorRegistry.aggregate([earlier, totals]).getMetricsAsJSON());
  }

  async text(): Promise<string> {
    return AggregatorRegistry.aggregate([...this.latest.values(), await this.departed]).metrics();
  }
}
