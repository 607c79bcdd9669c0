import { join } from 'node:path';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { AppConfig } from '../config/app-config';
import { readEnvironment } from '../config/env-file';
import { type Environment, loadConfig, parseVariables } from '../config/load-config';
import { StartupError } from '../config/startup-error';
import { startEmbeddedPostgres } from '../database/embedded/embedded-postgres';
import { keepSecret } from '../database/embedded/private-file';
import { createApp } from '../http/create-app';
import { serverUrl } from '../http/server-url';
import { listenAsConfigured } from '../single-database/listen';
import { isSingleDatabase, loadSingleDatabaseConfig } from '../single-database/load-app-config';
import { clearLocalState, writeLocalState } from './local-state';

type Started = (app: NestExpressApplication, url: string) => Promise<void> | void;

const LISTEN_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'PORT is in use by another program',
  EACCES: 'PORT needs rights that this user lacks',
};

/** Serves until SIGTERM or SIGINT, then lets requests finish and stops what it started, in reverse order. */
export async function serve(configFile?: string): Promise<void> {
  const stopRequested = stopSignal();
  const env = await readEnvironment();
  const source = { env, configFile };
  if (isSingleDatabase(source)) await serveUntil(loadSingleDatabaseConfig(source), stopRequested);
  else if (parseVariables(env).databaseUrl === undefined) await serveEmbedded(env, stopRequested);
  else await serveUntil(loadConfig(env), stopRequested);
}

async function serveEmbedded(env: Environment, stopRequested: Promise<void>): Promise<void> {
  const { dataDir, adminToken: givenToken } = parseVariables(env);
  const postgres = await startEmbeddedPostgres(dataDir);
  try {
    const adminToken = givenToken ?? keepSecret(join(dataDir, 'admin-token'));
    const config = loadConfig({ ...env, DATABASE_URL: postgres.url, ADMIN_TOKEN: adminToken });
    const crash = await serveUntil(config, Promise.race([stopRequested, postgres.crashed]), (_app, url) => {
      writeLocalState(dataDir, { url, adminToken, databaseUrl: postgres.url });
      console.log(`Embedded PostgreSQL keeps its data in ${dataDir}`);
      if (givenToken === undefined) console.log(`Admin token: ${adminToken}`);
    });
    if (crash) throw crash;
  } finally {
    clearLocalState(dataDir);
    await postgres.stop();
  }
}

async function serveUntil<Reason>(config: AppConfig, stop: Promise<Reason>, started?: Started): Promise<Reason> {
  const app = await createApp(config);
  try {
    await app.init();
    const url = await (config.singleDatabase ? listenAsConfigured(app) : listen(app, config));
    await started?.(app, url);
    console.log(`Rowgate is listening on ${url}`);
    return await stop;
  } finally {
    await app.close();
  }
}

async function listen(app: NestExpressApplication, { host, port }: AppConfig): Promise<string> {
  // Nest would log the failure too, with a stack.
  const server = app.getHttpServer();
  await new Promise<void>((resolve, reject) => {
    server.once('error', ({ code = '' }: NodeJS.ErrnoException) => {
      const fault = LISTEN_FAULTS[code] ?? 'HOST is not an address of this machine';
      reject(new StartupError(`${fault} (${code} on ${host}, port ${port})`));
    });
    server.listen(port, host, resolve);
  });
  return serverUrl(server);
}

function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    // The handlers stay: Ctrl-C under npm arrives twice, once from the terminal and once from npm.
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve());
  });
}
