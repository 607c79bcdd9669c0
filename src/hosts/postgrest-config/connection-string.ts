import { existsSync } from 'node:fs';
import { CHECKED_PARAMETERS, type Environment, parseDatabaseUrl, StartupError } from '@platform/config';
import { readText } from './text-file';

/** The libpq keywords that go into the URL, each with the variable that fills in for it. */
const KEYWORDS: ReadonlyMap<string, string | null> = new Map<string, string | null>([
  ...CHECKED_PARAMETERS.map((keyword) => [keyword, null] as const),
  ['host', 'PGHOST'],
  ['hostaddr', 'PGHOSTADDR'],
  ['port', 'PGPORT'],
  ['dbname', 'PGDATABASE'],
  ['user', 'PGUSER'],
  ['password', 'PGPASSWORD'],
  ['options', 'PGOPTIONS'],
  ['application_name', 'PGAPPNAME'],
  ['sslmode', 'PGSSLMODE'],
  ['sslrootcert', 'PGSSLROOTCERT'],
  ['sslcert', 'PGSSLCERT'],
  ['sslkey', 'PGSSLKEY'],
  ['sslpassword', null],
  ['ssl', null],
  ['sslcrl', 'PGSSLCRL'],
  ['sslcrldir', 'PGSSLCRLDIR'],
  ['sslcertmode', 'PGSSLCERTMODE'],
  ['sslnegotiation', 'PGSSLNEGOTIATION'],
  ['ssl_min_protocol_version', 'PGSSLMINPROTOCOLVERSION'],
  ['ssl_max_protocol_version', 'PGSSLMAXPROTOCOLVERSION'],
  ['requiressl', 'PGREQUIRESSL'],
  ['requirepeer', 'PGREQUIREPEER'],
  ['require_auth', 'PGREQUIREAUTH'],
  ['channel_binding', 'PGCHANNELBINDING'],
  ['gssencmode', 'PGGSSENCMODE'],
  ['target_session_attrs', 'PGTARGETSESSIONATTRS'],
]);

const SOCKET_DIRECTORIES = ['/var/run/postgresql', '/tmp'];
const URI = /^postgres(?:ql)?:\/\/(?:([^:@/]*)(?::([^@/]*))?@)?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/;
const HOST_AND_PORT = /^(?:\[(.*)\]|([^:]*))(?::(.*))?$/;
const KEYWORD_PAIR = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|((?!')(?:[^\s\\]|\\.)*))/gy;

type Parameters = Map<string, string>;

/** Turns `db-uri`, in either of libpq's forms or as `@file`, into the one URL that `Connections` takes. */
export function resolveDatabaseUrl(setting: string, env: Environment, warnings: string[]): string {
  const text = (setting.startsWith('@') ? readText(setting.slice(1)) : setting).trim();
  const parameters = parseUri(text) ?? parseKeywords(text);
  for (const [keyword, variable] of KEYWORDS) {
    const inherited = variable === null ? undefined : env[variable];
    if (inherited && !parameters.get(keyword)) parameters.set(keyword, inherited);
  }
  for (const [keyword, value] of parameters) {
    if (!KEYWORDS.has(keyword)) warnings.push(`db-uri has the parameter ${keyword}, which is not honoured`);
    if (!KEYWORDS.has(keyword) || value === '') parameters.delete(keyword);
  }
  if (env.PGSERVICE) warnings.push('PGSERVICE is not honoured; put its parameters in db-uri');
  chooseHost(parameters, warnings);

  const database = encodeURI(parameters.get('dbname') ?? '');
  parameters.delete('dbname');
  const query = [...parameters].map(([keyword, value]) => `${keyword}=${encodeURIComponent(value)}`);
  const url = `postgres:///${database}?${query.join('&')}`;
  try {
    parseDatabaseUrl(url);
  } catch (error) {
    throw new StartupError(`db-uri ${(error as Error).message}`);
  }
  return url;
}

function chooseHost(parameters: Parameters, warnings: string[]): void {
  const [name = '', ...otherNames] = (parameters.get('host') ?? '').split(',');
  const [address = '', ...otherAddresses] = (parameters.get('hostaddr') ?? '').split(',');
  if (otherNames.length + otherAddresses.length > 0)
    warnings.push('db-uri names several hosts, and only the first is used');
  const port = /^[^,]+/.exec(parameters.get('port') ?? '')?.[0] ?? '5432';
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65_535) {
    throw new StartupError('db-uri has a port that is not a port number; percent-encode any symbols in the password');
  }
  const socketDirectory = (): string | undefined =>
    SOCKET_DIRECTORIES.find((directory) => existsSync(`${directory}/.s.PGSQL.${port}`));
  parameters.set('host', name || address || (socketDirectory() ?? 'localhost'));
  parameters.set('hostaddr', address).set('port', port);
}

function parseUri(text: string): Parameters | undefined {
  const match = URI.exec(text);
  if (match === null) return undefined;
  const [, user = '', password = '', authority = '', dbname = '', query = ''] = match;
  if (authority.includes('@')) throw new StartupError('db-uri has more than one @; write %40 for one in the password');
  const addresses = authority.split(',').map((address) => HOST_AND_PORT.exec(address) ?? []);
  const host = addresses.map(([, ipv6, name]) => ipv6 ?? name).join(',');
  const port = addresses.map(([, , , number]) => number).join(',');
  const pairs = query.split('&').flatMap((pair) => (pair === '' ? [] : [pair.split(/=(.*)/)]));
  try {
    const all = [...Object.entries({ user, password, host, port, dbname }), ...pairs];
    return new Map(all.map(([keyword = '', value = '']) => [keyword, decodeURIComponent(value)]));
  } catch {
    throw new StartupError('db-uri has a percent sign that starts no escape; write %25 for it');
  }
}

function parseKeywords(text: string): Parameters {
  const pairs = [...text.matchAll(KEYWORD_PAIR)];
  if (pairs.map(([pair]) => pair).join('') !== text) {
    throw new StartupError('db-uri must look like postgres://user@host/database or host=... dbname=...');
  }
  return new Map(
    pairs.map(([, keyword = '', quoted, bare = '']) => [keyword, (quoted ?? bare).replace(/\\(.)/g, '$1')]),
  );
}
