import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import type { ClientConfig } from 'pg';
import { parseIntoClientConfig } from 'pg-connection-string';

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
const TLS_PARAMETERS = ['ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'sslpassword', 'uselibpqcompat'];
const LOCAL_HOST = /^(?:$|\/|localhost$|127\.[\d.]+$|::1$)/;
const URL_FORM = 'must be a URL such as postgres://user:password@host:5432/database, with symbols percent-encoded';

export interface DatabaseAddress extends ClientConfig {
  /** Go on in plain text when the server offers no TLS. */
  readonly tlsOptional?: boolean;
}

/**
 * Reads a connection URL with libpq's meaning of its TLS parameters, which is not pg's.
 * An error's message follows the name of the setting, and never quotes the URL.
 */
export function parseDatabaseUrl(url: string): DatabaseAddress {
  if (!/^postgres(?:ql)?:\/\/[^#]*$/i.test(url)) throw new Error(URL_FORM);
  const [base = '', ...query] = url.split('?');
  // A plus sign is itself here, and not a space as in a form.
  const parameters = new URLSearchParams(query.join('?').replaceAll('+', '%2B'));
  const others = new URLSearchParams([...parameters].filter(([name]) => !TLS_PARAMETERS.includes(name)));
  let address: ClientConfig;
  try {
    address = parseIntoClientConfig(`${base}?${others.toString()}`);
  } catch {
    throw new Error(URL_FORM);
  }
  const mode = sslMode(parameters, address.host ?? '');
  if (mode === 'disable') return { ...address, ssl: false };
  return { ...address, ssl: tlsOptions(mode, parameters), tlsOptional: mode === 'allow' || mode === 'prefer' };
}

function sslMode(parameters: URLSearchParams, host: string): string {
  const mode = parameters.get('sslmode') ?? defaultSslMode(parameters, host);
  if (!SSL_MODES.includes(mode)) throw new Error(`has an sslmode that is not one of ${SSL_MODES.join(', ')}`);
  if (parameters.get('sslrootcert') === 'system' && mode !== 'verify-full') {
    throw new Error('needs sslmode=verify-full with sslrootcert=system');
  }
  if (mode === 'verify-ca' && !parameters.get('sslrootcert')) throw new Error('needs sslrootcert with verify-ca');
  return host.startsWith('/') ? 'disable' : mode;
}

function defaultSslMode(parameters: URLSearchParams, host: string): string {
  if (parameters.get('sslrootcert') === 'system') return 'verify-full';
  if (['true', '1'].includes(parameters.get('ssl') ?? '')) return 'require';
  if (process.env.PGSSLMODE) return process.env.PGSSLMODE;
  const hasCertificates = parameters.has('sslrootcert') || parameters.has('sslcert');
  return LOCAL_HOST.test(host) && !hasCertificates ? 'disable' : 'prefer';
}

function tlsOptions(mode: string, parameters: URLSearchParams): ConnectionOptions {
  const ca = parameters.get('sslrootcert') === 'system' ? undefined : readPem(parameters, 'sslrootcert');
  const options = {
    ca,
    cert: readPem(parameters, 'sslcert'),
    key: readPem(parameters, 'sslkey'),
    passphrase: parameters.get('sslpassword') ?? undefined,
  };
  if (mode === 'verify-full') return { ...options, rejectUnauthorized: true };
  // In the weaker modes a root certificate, when there is one, checks the chain but not the name.
  return { ...options, rejectUnauthorized: ca !== undefined, checkServerIdentity: () => undefined };
}

function readPem(parameters: URLSearchParams, name: string): string | undefined {
  const path = parameters.get(name);
  if (!path) return undefined;
  try {
    return readFileSync(path, 'utf8');
  } catch {
    throw new Error(`has an ${name} file that cannot be read: ${JSON.stringify(path)}`);
  }
}
