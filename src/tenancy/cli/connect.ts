import { isIPv6 } from 'node:net';
import { readEnvironment } from '@platform/config/env-file';
import { parseVariables } from '@platform/config/load-config';
import { StartupError } from '@platform/config/startup-error';
import { readLocalState } from '@platform/embedded';
import { AdminClient } from './admin-client';

/** Finds the server by `--url`, else by HOST and PORT, else as the one that is running on DATA_DIR. */
export async function connect(givenUrl: string | undefined): Promise<AdminClient> {
  const env = await readEnvironment();
  const { host, port, dataDir, adminToken } = parseVariables(env);
  const local = readLocalState(dataDir);
  const configured = Boolean(env.HOST?.trim()) || Boolean(env.PORT?.trim());
  const localUrl = configured && port !== 0 ? undefined : local?.url;
  const url = normalize(givenUrl ?? localUrl ?? urlOf(host, port));

  // The local server's token is for that server alone.
  const isLocal = local !== null && url.replace('//localhost:', '//127.0.0.1:') === local.url.replace(/:80$/, '');
  const token = adminToken ?? (isLocal ? local.adminToken : undefined);
  if (token === undefined) {
    throw new StartupError(
      `no admin token for ${url}; set ADMIN_TOKEN, or run this where "rowgate serve" is running with its embedded database`,
    );
  }
  return new AdminClient(url, token);
}

function urlOf(host: string, port: number): string {
  if (host === '0.0.0.0' || host === '::') return `http://127.0.0.1:${port}`;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

function normalize(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    throw new StartupError('--url must be an address such as http://127.0.0.1:3000');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}
