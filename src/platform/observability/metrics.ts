import { Injectable } from '@nestjs/common';
import { type Aggregator, type Metric, Registry } from 'prom-client';

/** Values come from a small fixed set: never a project, a table or a path. */
export type Labels = Readonly<Record<string, string | number>>;

export interface Sample {
  readonly value: number;
  readonly labels?: Labels;
  /** `_bucket`, `_sum` or `_count`, in a histogram. */
  readonly suffix?: string;
}

/** Called at each scrape. */
export type Reader = () => number | readonly Sample[];

export interface CacheCounts {
  hits: number;
  misses: number;
}

/** One process's values, in a form that can be sent to another and summed. */
export type MetricsReport = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

const PREFIX = 'rowgate_';

/**
 * One application's metrics. Owners count in plain numbers and hand them over at a scrape, so a request pays for an
 * addition. Every value can be summed across processes. Several readers may share a name, with different labels.
 */
@Injectable()
export class Metrics {
  readonly registry = new Registry();
  /** Set in a worker. Gives the text of the sum over all of them. */
  ofAllWorkers?: () => Promise<string | undefined>;
  private readonly readers = new Map<string, Reader[]>();

  report(): Promise<MetricsReport> {
    return this.registry.getMetricsAsJSON();
  }

  async text(): Promise<string> {
    return (await this.ofAllWorkers?.()) ?? this.registry.metrics();
  }

  counter(name: string, help: string, read: Reader): void {
    this.add('counter', name, help, read);
  }

  gauge(name: string, help: string, read: Reader): void {
    this.add('gauge', name, help, read);
  }

  histogram(name: string, help: string, read: Reader): void {
    this.add('histogram', name, help, read);
  }

  /** Returns the counts for the cache's owner to raise. */
  cache(cache: string, entries: () => number): CacheCounts {
    const counts = { hits: 0, misses: 0 };
    this.counter('cache_lookups_total', 'Lookups in an in-process cache.', () => [
      { labels: { cache, result: 'hit' }, value: counts.hits },
      { labels: { cache, result: 'miss' }, value: counts.misses },
    ]);
    this.gauge('cache_entries', 'Entries in an in-process cache.', () => [{ labels: { cache }, value: entries() }]);
    return counts;
  }

  private add(type: string, shortName: string, help: string, read: Reader): void {
    const name = PREFIX + shortName;
    const readers = this.readers.get(name) ?? [];
    if (readers.push(read) > 1) return;
    this.readers.set(name, readers);
    const aggregator: Aggregator = 'sum';
    const get = (): object => ({ name, help, type, aggregator, values: readers.flatMap((each) => values(name, each)) });
    // prom-client's classes cannot be given totals, and its registry asks a metric only for `name` and `get`.
    this.registry.registerMetric({ name, get } as unknown as Metric);
  }
}

function values(name: string, read: Reader): object[] {
  const reading = read();
  const samples: readonly Sample[] = typeof reading === 'number' ? [{ value: reading }] : reading;
  return samples.map(({ value, labels = {}, suffix = '' }) => ({ value, labels, metricName: name + suffix }));
}
