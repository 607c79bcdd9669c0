import { Injectable } from '@nestjs/common';
import { type HealthIndicatorFunction, HealthIndicatorService } from '@nestjs/terminus';
import { Log } from '@platform/observability';

/** Fails by throwing or by giving `false`. */
export type ReadinessCheck = () => unknown;

const CHECK_TIMEOUT_MS = 3000;

/** The conditions of `/health/ready`. Any module may add its own. */
@Injectable()
export class Readiness {
  readonly indicators: HealthIndicatorFunction[] = [];

  constructor(
    private readonly reports: HealthIndicatorService,
    private readonly log: Log,
  ) {}

  add(name: string, check: ReadinessCheck): void {
    // The route is public, so probes that overlap share one run, and the cause of a failure goes to the log alone.
    let running: Promise<boolean> | undefined;
    this.indicators.push(async () => {
      running ??= this.passes(name, check).finally(() => (running = undefined));
      const report = this.reports.check(name);
      return (await running) ? report.up() : report.down();
    });
  }

  private async passes(name: string, check: ReadinessCheck): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise((resolve) => (timer = setTimeout(resolve, CHECK_TIMEOUT_MS, false)));
    try {
      return (await Promise.race([check(), timeout])) !== false;
    } catch (err) {
      this.log.warn({ err, check: name }, 'A readiness check failed');
      return false;
    } finally {
      clearTimeout(timer);
    }
  }
}
