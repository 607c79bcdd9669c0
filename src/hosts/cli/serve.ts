import { isSingleDatabase, parseVariables, readEnvironment } from '@platform/config';
import { loadServeConfig, type Service } from './service';
import { type StopRequest, stopRequest } from './stop-request';

/** Serves until asked to stop. What one way of serving alone needs is imported when that way is chosen. */
export async function serve(configFile?: string): Promise<void> {
  const env = await readEnvironment();
  if (isSingleDatabase({ env, configFile }) || parseVariables(env).databaseUrl !== undefined) {
    await run({ source: { env, configFile } });
  } else {
    const { withEmbeddedDatabase } = await import('./serve-embedded.js');
    await withEmbeddedDatabase(env, run);
  }
}

async function run(service: Service): Promise<void> {
  const config = await loadServeConfig(service.source);
  if (config.workers === 1) {
    const { serveApp } = await import('./serve-app.js');
    await serveApp(config, { ...service, leads: true, started: (url, welcome) => announce(service, url, welcome) });
  } else {
    const { serveWithWorkers } = await import('./workers/primary.js');
    await serveWithWorkers(config, service, (url, welcome) => announce(service, url, welcome));
  }
}

function announce({ opened }: Service, url: string, welcome?: string): StopRequest {
  opened?.(url);
  if (welcome !== undefined) console.log(welcome);
  // Until now a signal ends the process at once, so a slow start can be interrupted.
  const request = stopRequest();
  console.log(`Rowgate is listening on ${url}`);
  return request;
}
