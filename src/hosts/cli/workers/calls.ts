import type { MetricsReport } from '@platform/observability';
import type { Count } from '@engine/limits';
import type { Service } from '../service';

/** How long a busy process is waited for, where the caller can do without its answer. */
export const ANSWER_MS = 2000;

export const RELOAD_SIGNALS = ['SIGUSR1', 'SIGUSR2'] as const;

export interface Assignment extends Pick<Service, 'source' | 'demoDir'> {
  readonly leads: boolean;
}

/** What a worker may ask of the primary. */
export interface PrimaryCalls {
  /** Answered when it is this worker's turn to start. */
  assignment(): Promise<Assignment>;
  listening(url: string, welcome: string | null): void;
  failed(reason: string): void;
  /** Hands over the last figures of a worker that stops. */
  leaving(report: MetricsReport): void;
  metrics(): Promise<string>;
  count(key: string, points: number, windowSeconds: number): Promise<Count>;
  /** True once every worker knows of the write. */
  wrote(projectId: string): Promise<boolean>;
}

/** What the primary may ask of a worker. */
export interface WorkerCalls {
  report(): Promise<MetricsReport | undefined>;
  wrote(projectId: string): true;
  reload(signal: (typeof RELOAD_SIGNALS)[number]): void;
  stop(urgently: boolean): void;
}
