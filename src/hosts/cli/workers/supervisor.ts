import cluster, { type Worker } from 'node:cluster';
import { once } from 'node:events';
import { join } from 'node:path';
import { StartupError } from '@platform/config';
import type { Log } from '@platform/observability';
import type { Assignment, PrimaryCalls, WorkerCalls } from './calls';
import { Channel } from './channel';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 10_000;
/** A worker that has served this long was sound, so its successor starts without the back-off of those before it. */
const SOUND_MS = 30_000;

export type WorkerChannel = Channel<WorkerCalls, PrimaryCalls>;
export type SharedCalls = Pick<PrimaryCalls, 'leaving' | 'metrics' | 'count' | 'wrote'>;

export interface Opened {
  readonly url: string;
  readonly welcome?: string;
}

interface Duties {
  readonly callsOf: (worker: Worker) => SharedCalls;
  readonly ended: (worker: Worker) => void;
}

/** Starts the workers, replaces those that end, and stops them. */
export class Supervisor {
  /** The workers that can be called: those that have asked for their assignment. */
  readonly channels = new Map<Worker, WorkerChannel>();
  replaced = 0;
  private readonly running = new Set<Worker>();
  private readonly retries = new Set<NodeJS.Timeout>();
  private stopping = false;

  constructor(
    private readonly work: Omit<Assignment, 'leads'>,
    private readonly duties: Duties,
    private readonly log: Log,
  ) {
    cluster.setupPrimary({ exec: join(__dirname, 'worker.js'), args: [] });
  }

  /** All load their code at once, but one starts ahead, so that a fault is met once and the database prepared once. */
  async start(count: number): Promise<Opened> {
    const first = this.launch(Promise.resolve(true));
    const turn = new Promise<boolean>(
      (resolve) =>
        void first.then(
          () => resolve(false),
          () => undefined,
        ),
    );
    const [opened] = await Promise.all([first, ...Array.from({ length: count - 1 }, () => this.launch(turn))]);
    return opened;
  }

  /** Resolves when all have ended. One that takes longer than `limitMs` is killed. */
  async stop(limitMs: number): Promise<void> {
    this.stopReplacing();
    const exits = [...this.running].map((worker) => once(worker, 'exit'));
    for (const worker of this.running) {
      const channel = this.channels.get(worker);
      if (channel) void channel.call('stop', [false]);
      else worker.process.kill('SIGKILL');
    }
    const deadline = setTimeout(() => this.kill(), limitMs);
    await Promise.all(exits);
    clearTimeout(deadline);
  }

  kill(): void {
    this.stopReplacing();
    for (const worker of this.running) worker.process.kill('SIGKILL');
  }

  private stopReplacing(): void {
    this.stopping = true;
    for (const timer of this.retries) clearTimeout(timer);
  }

  /** Resolves when the worker listens. From then on it is replaced when it ends. */
  private launch(leads: Promise<boolean>, failures = 0): Promise<Opened> {
    return new Promise((resolve, reject) => {
      const worker = cluster.fork();
      let listeningSince: number | undefined;
      const channel: WorkerChannel = new Channel<WorkerCalls, PrimaryCalls>(worker, {
        ...this.duties.callsOf(worker),
        assignment: async () => {
          this.channels.set(worker, channel);
          return { ...this.work, leads: await leads };
        },
        listening: (url, welcome) => {
          listeningSince = performance.now();
          resolve({ url, welcome: welcome ?? undefined });
        },
        failed: (reason) => {
          if (listeningSince === undefined) reject(new StartupError(reason));
          else this.log.error({ worker: worker.process.pid, reason }, 'A worker failed');
        },
      });
      // Without a process id it never ran, and will not exit. Any other error is a message to a worker that has gone.
      if (worker.process.pid !== undefined) this.running.add(worker);
      worker.on('error', (error) => {
        if (worker.process.pid === undefined) reject(error);
      });
      worker.once('exit', (code: number | null, signal: string | null) => {
        this.running.delete(worker);
        this.channels.delete(worker);
        this.duties.ended(worker);
        const cause = signal ?? `status ${String(code)}`;
        if (listeningSince === undefined) reject(new StartupError(`a worker ended while starting (${cause})`));
        else this.replace(cause, performance.now() - listeningSince < SOUND_MS ? failures : 0);
      });
    });
  }

  private replace(cause: string, failures: number): void {
    if (this.stopping) return;
    const delayMs = Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS);
    this.log.error({ cause, delayMs }, 'A worker has ended; starting another');
    const timer = setTimeout(() => {
      this.retries.delete(timer);
      this.launch(Promise.resolve(false), failures + 1).then(
        ({ url }) => {
          this.replaced++;
          this.log.info({ url }, 'A worker has been replaced');
        },
        (error: unknown) => this.replace((error as Error).message, failures + 1),
      );
    }, delayMs);
    this.retries.add(timer);
  }
}
