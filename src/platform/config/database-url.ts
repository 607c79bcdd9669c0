import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import type { ConnectionOptions, SecureVersion } from 'node:tls';
import type { ClientConfig } from 'pg';
import { parseIntoClientConfig } from 'pg-connection-string';
import { CHECKED_PARAMETERS, type Demands, INERT_PARAMETERS, readChecked, readDemands } from './libpq-parameters';

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
const TLS_PARAMETERS = ['ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'sslpassword', 'uselibpqcompat'];
const LOCAL_HOST = /^(?:$|\/|localhost$|127\.[\d.]+$|::1$)/;
const URL_FORM = 'must be a URL such as postgres://user:password@host:5432/database, with symbols percent-encoded';
const SEVERAL_HOSTS = 'names several hosts, which is not supported; give one name that always leads to the server';

/** The control schema's upgrade puts this in the URLs that were stored while their parameters went unchecked. */
const UNCHECKED = 'rowgate_unchecked';

type Checked = ReadonlyMap<string, string>;

export interface DatabaseAddress extends ClientConfig {
  /** Go on in plain text when the server offers no TLS. */
  readonly tlsOptional?: boolean;
  readonly enableChannelBinding?: boolean;
  readonly demands?: Demands;
  /** libpq's parameters that the URL has to no effect. */
  readonly ignored?: readonly string[];
}

/**
 * Reads a connection URL with libpq's meaning of its parameters, which is not pg's.
 * An error's message follows the name of the setting, and never quotes the URL.
 */
export function parseDatabaseUrl(url: string): DatabaseAddress {
  if (!/^postgres(?:ql)?:\/\/[^#]*$/i.test(url)) throw new Error(URL_FORM);
  const [base = '', ...query] = url.split('?');
  // A plus sign is itself here, and not a space as in a form.
  const parameters = new URLSearchParams(query.join('?').replaceAll('+', '%2B'));
  if (/^[^/]*\/\/(?:[^/]*@)?[^/@]*,[^/@]*(?:\/[^@]*)?$/.test(base)) throw new Error(SEVERAL_HOSTS);
  const unchecked = parameters.has(UNCHECKED);
  const checked = unchecked ? new Map<string, string>() : readChecked(parameters);
  const inert = unchecked ? [...INERT_PARAMETERS, ...CHECKED_PARAMETERS] : INERT_PARAMETERS;
  const named = readAddress(base, parameters, checked);
  const address = {
    ...named,
    host: checked.get('hostaddr') ?? named.host,
    enableChannelBinding: ['prefer', 'require'].includes(checked.get('channel_binding') ?? ''),
    demands: readDemands(checked),
    ignored: inert.filter((name) => parameters.has(name)),
  };
  const mode = sslMode(parameters, checked, address.host ?? '');
  if (mode === 'disable') {
    if (address.demands?.channelBinding) throw new Error('has channel_binding=require, which needs TLS; set sslmode');
    return { ...address, ssl: false };
  }
  const ssl = tlsOptions(mode, parameters, checked);
  // With `hostaddr`, the certificate is still that of `host`.
  const name = named.host !== address.host && named.host && !named.host.startsWith('/') ? named.host : undefined;
  if (name) Object.assign(ssl, { host: name, servername: isIP(name) ? undefined : name });
  return { ...address, ssl, tlsOptional: mode === 'allow' || mode === 'prefer' };
}

function readAddress(base: string, parameters: URLSearchParams, checked: Checked): ClientConfig {
  const others = new URLSearchParams([...parameters].filter(([name]) => !TLS_PARAMETERS.includes(name)));
  let address: ClientConfig;
  try {
    address = parseIntoClientConfig(`${base}?${others.toString()}`);
  } catch {
    throw new Error(URL_FORM);
  }
  const hostaddr = checked.get('hostaddr');
  if (/^[^/]*,/.test(address.host ?? '') || hostaddr?.includes(',')) throw new Error(SEVERAL_HOSTS);
  if (hostaddr !== undefined && !isIP(hostaddr)) throw new Error('has a hostaddr that is not an IP address');
  // pg reads the path alone. To follow the parameter would move an installation to another database, unasked.
  if (checked.has('dbname') && checked.get('dbname') !== address.database) {
    throw new Error('has a dbname parameter; name the database in the path instead');
  }
  return address;
}

function sslMode(parameters: URLSearchParams, checked: Checked, host: string): string {
  const mode = parameters.get('sslmode') ?? defaultSslMode(parameters, checked, host);
  if (!SSL_MODES.includes(mode)) throw new Error(`has an sslmode that is not one of ${SSL_MODES.join(', ')}`);
  if (parameters.get('sslrootcert') === 'system' && mode !== 'verify-full') {
    throw new Error('needs sslmode=verify-full with sslrootcert=system');
  }
  if (mode === 'verify-ca' && !parameters.get('sslrootcert')) throw new Error('needs sslrootcert with verify-ca');
  return host.startsWith('/') ? 'disable' : mode;
}

function defaultSslMode(parameters: URLSearchParams, checked: Checked, host: string): string {
  if (parameters.get('sslrootcert') === 'system') return 'verify-full';
  if (['true', '1'].includes(parameters.get('ssl') ?? '') || checked.get('requiressl') === '1') return 'require';
  if (process.env.PGSSLMODE) return process.env.PGSSLMODE;
  const needsTls =
    parameters.has('sslrootcert') || parameters.has('sslcert') || checked.get('channel_binding') === 'require';
  return LOCAL_HOST.test(host) && !needsTls ? 'disable' : 'prefer';
}

function tlsOptions(mode: string, parameters: URLSearchParams, checked: Checked): ConnectionOptions {
  const ca = parameters.get('sslrootcert') === 'system' ? undefined : readPem(parameters, 'sslrootcert');
  const sendsCertificate = checked.get('sslcertmode') !== 'disable';
  const options = {
    ca,
    crl: readPem(checked, 'sslcrl'),
    minVersion: checked.get('ssl_min_protocol_version') as SecureVersion | undefined,
    maxVersion: checked.get('ssl_max_protocol_version') as SecureVersion | undefined,
    cert: sendsCertificate ? readPem(parameters, 'sslcert') : undefined,
    key: sendsCertificate ? readPem(parameters, 'sslkey') : undefined,
    passphrase: parameters.get('sslpassword') ?? undefined,
  };
  if (mode === 'verify-full') return { ...options, rejectUnauthorized: true };
  // In the weaker modes a root certificate, when there is one, checks the chain but not the name.
  return { ...options, rejectUnauthorized: ca !== undefined, checkServerIdentity: () => undefined };
}

function readPem(parameters: URLSearchParams | Checked, name: string): string | undefined {
  const path = parameters.get(name);
  if (!path) return undefined;
  try {
    return readFileSync(path, 'utf8');
  } catch {
    throw new Error(`has an ${name} file that cannot be read: ${JSON.stringify(path)}`);
  }
}
