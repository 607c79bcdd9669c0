import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, startApp } from '../../support';
import { observeSurface } from '../surface';

const METHODS = ['GET', 'HEAD', 'POST', 'PATCH', 'PUT', 'DELETE', 'OPTIONS'];

const underEveryMethod = (path: string) => METHODS.map((method) => `${method} ${path}`);

const takes = (method: string | undefined, route: string) => !method || route.startsWith(`${method.toUpperCase()} `);

async function declaredRoutes() {
  const server = await startApp();
  const { stack } = server.app.getHttpAdapter().getInstance().router;
  await server.close();
  return stack.flatMap(({ route }) =>
    route ? underEveryMethod(route.path).filter((one) => route.stack.some(({ method }) => takes(method, one))) : [],
  );
}

/** The lists name what to ask the product about. Only what it confirms is recorded. */
export async function recordSurface() {
  const routes = await declaredRoutes();
  const documented = readFileSync(join(ROOT, 'docs', 'configuration.md'), 'utf8').matchAll(/^\| `([A-Z_]+)`/gm);
  return observeSurface({
    projectRoutes: routes,
    singleDatabaseRoutes: [...routes, 'GET /', ...underEveryMethod('/:name'), ...underEveryMethod('/rpc/:name')],
    adminPortRoutes: ['GET /live', 'GET /ready', 'GET /schema_cache', 'GET /metrics', 'GET /docs'],
    presets: ['default', 'postgrest'],
    tiers: ['free', 'pro', 'enterprise'],
    variables: [...documented].map(([, name]) => name!),
    postgrestAliases: [
      'db-pool-timeout',
      'db-schema',
      'max-rows',
      'pre-request',
      'role-claim-key',
      'root-spec',
      'secret-is-base64',
    ],
  });
}
