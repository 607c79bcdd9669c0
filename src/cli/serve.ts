import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { AppConfig } from '../config/app-config';
import { readEnvironment } from '../config/env-file';
import { type Environment, loadConfig, parseVariables } from '../config/load-config';
import { startEmbeddedPostgres } from '../database/embedded/embedded-postgres';
import { keepSecret } from '../database/embedded/private-file';
import { prepareDemo } from '../demo/demo';
import { createApp } from '../http/create-app';
import { HealthService } from '../observability/health/health.service';
import { listenAsConfigured } from '../single-database/listen';
import { isSingleDatabase, loadSingleDatabaseConfig } from '../single-database/load-app-config';
import { Drain } from './drain';
import { listen } from './listener';
import { clearLocalState, writeLocalState } from './local-state';
import { stopRequest } from './stop-request';

interface ServeOptions {
  /** Runs once the port is open. */
  readonly started?: (app: NestExpressApplication, url: string) => Promise<void> | void;
  /** Stops the server with this error. */
  readonly failed?: Promise<Error>;
}

/** Serves until asked to stop, then lets requests finish and stops what it started, in reverse order. */
export async function serve(configFile?: string): Promise<void> {
  const env = await readEnvironment();
  const source = { env, configFile };
  if (isSingleDatabase(source)) await serveApp(loadSingleDatabaseConfig(source));
  else if (parseVariables(env).databaseUrl === undefined) await serveEmbedded(env);
  else await serveApp(loadConfig(env));
}

async function serveEmbedded(env: Environment): Promise<void> {
  const { dataDir, adminToken: givenToken } = parseVariables(env);
  const postgres = await startEmbeddedPostgres(dataDir);
  try {
    const adminToken = givenToken ?? keepSecret(join(dataDir, 'admin-token'));
    await serveApp(loadConfig({ ...env, DATABASE_URL: postgres.url, ADMIN_TOKEN: adminToken }), {
      failed: postgres.crashed,
      started: async (app, url) => {
        writeLocalState(dataDir, { url, adminToken, databaseUrl: postgres.url });
        console.log(`Embedded PostgreSQL keeps its data in ${dataDir}`);
        if (givenToken === undefined) console.log(`Admin token: ${adminToken}`);
        console.log(await prepareDemo(app, dataDir, url));
      },
    });
  } finally {
    clearLocalState(dataDir);
    await postgres.stop();
  }
}

async function serveApp(config: AppConfig, { started, failed }: ServeOptions = {}): Promise<void> {
  const app = await createApp(config);
  await app.init();
  const server = app.getHttpServer();
  const drain = new Drain(server);
  try {
    const url = await (config.singleDatabase ? listenAsConfigured(app) : listen(server, config.host, config.port));
    await started?.(app, url);
    // Until now a signal ends the process at once, so a slow start can be interrupted.
    const { asked, urgent } = stopRequest();
    console.log(`Rowgate is listening on ${url}`);
    const failure = await Promise.race([asked, failed ?? asked]);
    app.get(HealthService).announceStop();
    drain.endKeepAlive();
    if (failure) throw failure;
    // A load balancer goes on sending requests until it has seen that the instance is not ready.
    await Promise.race([sleep(config.shutdownDelayMs, null, { ref: false }), urgent]);
  } finally {
    await drain.finish(config.shutdownTimeoutMs);
    await app.close();
  }
}
