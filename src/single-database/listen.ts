import type { Server } from 'node:http';
import type { INestApplication } from '@nestjs/common';
import { ChangeFeed } from '../database/change-feed';
import { AdminServer } from './admin-server';
import { bind } from './bind';
import { StartupConfig } from './startup-config';

/** Opens the API's and the admin server's addresses, and takes over the reload signals. Returns the API's address. */
export async function listenAsConfigured(app: INestApplication<Server>): Promise<string> {
  const feed = app.get(ChangeFeed);
  process.on('SIGUSR1', () => feed.emit({ kind: 'schema' }));
  process.on('SIGUSR2', () => feed.emit({ kind: 'config' }));
  const url = await bind(app.getHttpServer(), 'server', app.get(StartupConfig).options);
  const adminUrl = await app.get(AdminServer).listen();
  if (adminUrl !== null) console.log(`The admin server is at ${adminUrl}`);
  return url;
}
