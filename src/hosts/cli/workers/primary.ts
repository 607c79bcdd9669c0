import type { Worker } from 'node:cluster';
import type { AppConfig } from '@platform/config';
import { createLog } from '@platform/observability/log';
import { Metrics } from '@platform/observability/metrics';
import { watchProcess } from '@platform/observability/process-metrics';
import { LocalCounters } from '@engine/limits/rate/local-counters';
import type { Service, Started } from '../service';
import { ANSWER_MS, RELOAD_SIGNALS } from './calls';
import { MetricsSum } from './metrics-sum';
import { type SharedCalls, Supervisor, type WorkerChannel } from './supervisor';

/** What a worker gets for closing its pools, beyond the time for draining. */
const CLOSE_MS = 10_000;

/** The process that owns the ports and what the workers have in common. It answers no request itself. */
class Primary {
  private readonly supervisor: Supervisor;
  private readonly counters = new LocalCounters();
  private readonly own = new Metrics();
  private readonly sum = new MetricsSum();

  constructor(
    private readonly config: AppConfig,
    private readonly service: Service,
  ) {
    this.supervisor = new Supervisor(
      { source: service.source, demoDir: service.demoDir },
      { callsOf: (worker) => this.callsOf(worker), ended: (worker) => this.sum.retire(worker) },
      createLog(config.logLevel),
    );
    watchProcess(this.own);
    this.own.gauge('workers', 'Worker processes.', () => this.supervisor.channels.size);
    this.own.counter(
      'workers_replaced_total',
      'Workers that took the place of another.',
      () => this.supervisor.replaced,
    );
  }

  async run(started: Started): Promise<void> {
    const { supervisor, config } = this;
    for (const signal of RELOAD_SIGNALS) {
      process.on(signal, () => void this.toAll((channel) => channel.call('reload', [signal], ANSWER_MS)));
    }
    try {
      const { url, welcome } = await supervisor.start(config.workers);
      const { asked, urgent } = started(url, welcome);
      const hurry = (): Promise<unknown> => this.toAll((channel) => channel.call('stop', [true]));
      void urgent.then(hurry);
      const failure = await Promise.race([asked, this.service.failed ?? asked]);
      if (failure) void hurry();
      await supervisor.stop(config.shutdownDelayMs + config.shutdownTimeoutMs + CLOSE_MS);
      if (failure) throw failure;
    } finally {
      supervisor.kill();
    }
  }

  private callsOf(worker: Worker): SharedCalls {
    return {
      leaving: (report) => this.sum.record(worker, report),
      metrics: () => this.metrics(),
      count: (...values) => this.counters.add(...values),
      wrote: async (projectId) =>
        (await this.toAll((channel) => channel.call('wrote', [projectId], this.config.replicaMaxLagMs))).every(Boolean),
    };
  }

  /** A worker that is too busy to answer counts with its last figures. */
  private async metrics(): Promise<string> {
    await this.toAll(async (channel, worker) => this.sum.record(worker, await channel.call('report', [], ANSWER_MS)));
    this.sum.record(this, await this.own.report());
    return this.sum.text();
  }

  private toAll<Result>(ask: (channel: WorkerChannel, worker: Worker) => Promise<Result>): Promise<Result[]> {
    return Promise.all([...this.supervisor.channels].map(([worker, channel]) => ask(channel, worker)));
  }
}

export function serveWithWorkers(config: AppConfig, service: Service, started: Started): Promise<void> {
  return new Primary(config, service).run(started);
}
