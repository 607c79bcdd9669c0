import type { NestExpressApplication } from '@nestjs/platform-express';
import { StartupError } from '../../platform/config/startup-error';
import type { DeclaredResource } from '../../../libs/hooks/resource';
import { Resources } from '../../features/hooks/resources';
import { createApp } from '../app/create-app';
import type { Dispatcher } from './dispatcher';
import { PARTS } from './options';
import type { MountSettings } from './read-options';

const SQL_PATH = `${PARTS.rest}/sql`;

function basePath(...prefixes: string[]): string {
  const segments = prefixes.flatMap((prefix) => prefix.split('/')).filter(Boolean);
  const base = segments.map((segment) => `/${segment}`).join('');
  if (/[:*{]/.test(base)) throw new StartupError('RowgateModule: the global prefix must have no parameters');
  return base;
}

/**
 * Starts the standalone server's own application, and lets the host pass it requests. It has a container of its own,
 * so neither side's global guards, filters, pipes, interceptors or documents reach the other.
 */
export async function mount(
  { config, prefix, omit, expose, allowSql, operators }: MountSettings,
  declared: readonly DeclaredResource[],
  host: { readonly dispatcher: Dispatcher; readonly globalPrefix: string },
): Promise<NestExpressApplication> {
  const base = basePath(host.globalPrefix, prefix);
  const omitted: string[] = omit.map((part) => PARTS[part]);
  if (!allowSql && (declared.length > 0 || expose === 'resources')) omitted.push(SQL_PATH);

  const app = await createApp(config, { operators, mounted: true });
  try {
    app.get(Resources).declare(declared, expose === 'resources');
    await app.init();
  } catch (error) {
    await app.close();
    throw error;
  }
  host.dispatcher.open({ base, omitted, express: app.getHttpAdapter().getInstance(), server: app.getHttpServer() });
  return app;
}
