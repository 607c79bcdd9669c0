import { setTimeout as sleep } from 'node:timers/promises';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { AppConfig } from '@platform/config';
import { HealthService } from '@platform/monitoring';
import { createApp } from '@hosts/app';
import { prepareDemo } from '@hosts/demo';
import { listenAsConfigured } from '@hosts/single-database';
import { Drain } from './drain';
import { tuneHeap } from './heap-settings';
import { listen } from './listener';
import type { Service, Started } from './service';

interface AppOptions extends Pick<Service, 'demoDir' | 'failed'> {
  /** Whether this process does what is done once for all workers. */
  readonly leads: boolean;
  /** Runs before the port is open. */
  readonly created?: (app: NestExpressApplication) => void;
  readonly started: Started;
  /** Runs after the last answer, while the application still stands. */
  readonly drained?: () => Promise<unknown>;
}

/** Runs one application until asked to stop, then lets requests finish and closes it. */
export async function serveApp(config: AppConfig, options: AppOptions): Promise<void> {
  const { demoDir, failed, leads, created, started, drained } = options;
  tuneHeap();
  const app = await createApp(config);
  await app.init();
  created?.(app);
  const server = app.getHttpServer();
  const drain = new Drain(server);
  try {
    const url = await (config.singleDatabase
      ? listenAsConfigured(app, leads)
      : listen(server, config.host, config.port));
    const demo = leads && demoDir !== undefined;
    const welcome = demo ? await prepareDemo(app, demoDir, url) : undefined;
    const { asked, urgent } = started(url, welcome);
    const failure = await Promise.race([asked, failed ?? asked]);
    app.get(HealthService).announceStop();
    drain.endKeepAlive();
    if (failure) throw failure;
    // A load balancer goes on sending requests until it has seen that the instance is not ready.
    await Promise.race([sleep(config.shutdownDelayMs, null, { ref: false }), urgent]);
  } finally {
    await drain.finish(config.shutdownTimeoutMs);
    await drained?.();
    await app.close();
  }
}
