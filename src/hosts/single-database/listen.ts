import type { Server } from 'node:http';
import type { INestApplication } from '@nestjs/common';
import { ChangeFeed } from '@platform/database';
import { AdminServer } from './admin-server';
import { bind, removeOldSockets } from './bind';
import { StartupConfig } from './startup-config';

/**
 * Opens the API's and the admin server's addresses, and takes over the reload signals. Returns the API's address.
 * Workers after the `first` join addresses that are open already.
 */
export async function listenAsConfigured(app: INestApplication<Server>, first = true): Promise<string> {
  const feed = app.get(ChangeFeed);
  process.on('SIGUSR1', () => feed.emit({ kind: 'schema' }));
  process.on('SIGUSR2', () => feed.emit({ kind: 'config' }));
  const { options } = app.get(StartupConfig);
  if (first) removeOldSockets(options);
  const url = await bind(app.getHttpServer(), 'server', options);
  const adminUrl = await app.get(AdminServer).listen();
  if (first && adminUrl !== null) console.log(`The admin server is at ${adminUrl}`);
  return url;
}
