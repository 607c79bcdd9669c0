import cluster, { type Worker } from 'node:cluster';
import { EventEmitter, once } from 'node:events';
import { inspect } from 'node:util';
import { StartupError } from '@platform/config';
import { Metrics } from '@platform/observability';
import { Counters } from '@engine/limits';
import { WriteMarks } from '@tenancy/replicas';
import { serveApp } from '../serve-app';
import { loadServeConfig } from '../service';
import { type StopRequest, stopRequest } from '../stop-request';
import { ANSWER_MS, type Assignment, type PrimaryCalls, RELOAD_SIGNALS, type WorkerCalls } from './calls';
import { Channel } from './channel';

/** The program of a worker. Node ends it as soon as the primary has gone. */
class WorkerProgram {
  private readonly primary: Channel<PrimaryCalls, WorkerCalls>;
  private readonly orders = new EventEmitter();
  private readonly asked = once(this.orders, 'stop').then(() => null);
  private readonly urgent = once(this.orders, 'hurry').then(() => null);
  private metrics?: Metrics;
  private marks?: WriteMarks;

  constructor(private readonly self: Worker) {
    this.primary = new Channel<PrimaryCalls, WorkerCalls>(self, {
      report: async () => this.metrics?.report(),
      wrote: (projectId) => {
        this.marks?.note(projectId);
        return true;
      },
      reload: (signal) => void process.emit(signal, signal),
      stop: (urgently) => void this.orders.emit(urgently ? 'hurry' : 'stop'),
    });
  }

  async run(): Promise<void> {
    try {
      const assignment = await this.primary.call('assignment', []);
      if (assignment) await this.serve(assignment);
      this.self.disconnect();
    } catch (error) {
      await this.primary.call('failed', [error instanceof StartupError ? error.message : inspect(error)]);
      process.exit(1);
    }
  }

  private async serve({ source, ...assignment }: Assignment): Promise<void> {
    const { primary } = this;
    const config = await loadServeConfig(source);
    await serveApp(config, {
      ...assignment,
      created: (app) => {
        this.metrics = app.get(Metrics);
        this.metrics.ofAllWorkers = () => primary.call('metrics', []);
        app.get(Counters).ofAllWorkers = (...values) => primary.call('count', values, ANSWER_MS);
        if (config.singleDatabase) return;
        this.marks = app.get(WriteMarks);
        this.marks.tellWorkers = (projectId) => primary.call('wrote', [projectId]);
      },
      started: (url, welcome) => this.started(url, welcome),
      drained: async () => this.metrics && primary.call('leaving', [await this.metrics.report()], ANSWER_MS),
    });
  }

  /** A terminal or a service manager signals every process, so a worker heeds signals as well as the primary. */
  private started(url: string, welcome?: string): StopRequest {
    const signals = stopRequest();
    void this.primary.call('listening', [url, welcome ?? null]);
    return { asked: Promise.race([signals.asked, this.asked]), urgent: Promise.race([signals.urgent, this.urgent]) };
  }
}

for (const signal of RELOAD_SIGNALS) process.on(signal, () => undefined);
if (cluster.worker) void new WorkerProgram(cluster.worker).run();
