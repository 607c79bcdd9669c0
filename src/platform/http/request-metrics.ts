import { type IncomingMessage, STATUS_CODES } from 'node:http';
import { Injectable } from '@nestjs/common';
import { type Labels, Metrics, type Sample } from '@platform/observability';
import { routePattern } from './exchange';

const BOUNDS_MS = [0.5, 1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000, Infinity];
const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']);

/** The requests of one method on one route. */
class Series {
  private readonly statuses = new Map<number, number>();
  private readonly buckets = BOUNDS_MS.map(() => 0);
  private totalMs = 0;

  constructor(private readonly labels: Labels) {}

  add(status: number, durationMs: number): void {
    this.statuses.set(status, (this.statuses.get(status) ?? 0) + 1);
    const bucket = BOUNDS_MS.findIndex((bound) => durationMs <= bound);
    this.buckets[bucket] = (this.buckets[bucket] ?? 0) + 1;
    this.totalMs += durationMs;
  }

  counts(): Sample[] {
    return [...this.statuses].map(([status, value]) => ({ labels: { ...this.labels, status }, value }));
  }

  durations(): Sample[] {
    const { labels } = this;
    let count = 0;
    const buckets = BOUNDS_MS.map((bound, index) => ({
      suffix: '_bucket',
      labels: { ...labels, le: bound === Infinity ? '+Inf' : bound / 1000 },
      value: (count += this.buckets[index] ?? 0),
    }));
    return [
      ...buckets,
      { suffix: '_sum', labels, value: this.totalMs / 1000 },
      { suffix: '_count', labels, value: count },
    ];
  }
}

/** A function may answer with any number. One that HTTP does not know counts as the first of its class. */
const knownStatus = (status: number): number =>
  status in STATUS_CODES || status === 499 ? status : status - (status % 100);

@Injectable()
export class RequestMetrics {
  inFlight = 0;
  private readonly routes = new Map<string, Map<string, Series>>();

  constructor(metrics: Metrics) {
    const all = (): Series[] => [...this.routes.values()].flatMap((methods) => [...methods.values()]);
    metrics.counter('http_requests_total', 'Finished requests.', () => all().flatMap((series) => series.counts()));
    metrics.histogram('http_request_duration_seconds', 'From the head of a request to the end of its answer.', () =>
      all().flatMap((series) => series.durations()),
    );
    metrics.gauge('http_requests_in_flight', 'Requests being answered.', () => this.inFlight);
  }

  count(request: IncomingMessage, status: number, durationMs: number): void {
    const route = routePattern(request);
    const method = request.method !== undefined && METHODS.has(request.method) ? request.method : 'other';
    let methods = this.routes.get(route);
    if (!methods) this.routes.set(route, (methods = new Map<string, Series>()));
    let series = methods.get(method);
    if (!series) methods.set(method, (series = new Series({ route, method })));
    series.add(knownStatus(status), durationMs);
  }
}
