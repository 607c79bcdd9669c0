const URL_FORM = 'must be a URL such as redis://host:6379 or redis+sentinel://host1:26379,host2:26379/name';
const SENTINEL_URL = /^redis(s?)\+sentinel:\/\/(?:([^/?#]*)@)?([^/?#]+)\/([^/?#]+)(?:\/(\d+))?(?:\?([^#]*))?$/i;
const SENTINEL_PARAMETERS = ['sentinelUsername', 'sentinelPassword'];
const SENTINEL_PORT = 26_379;

interface Endpoint {
  readonly host: string;
  readonly port: number;
}

/** The sentinels that know where the master is, and the logins to it and to them. */
interface SentinelGroup {
  readonly sentinels: Endpoint[];
  readonly name: string;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly sentinelUsername?: string;
  readonly sentinelPassword?: string;
}

export type RedisAddress = { readonly tls: boolean } & ({ readonly host: string } | SentinelGroup);

/** An error's message follows the name of the setting, and never quotes the URL. */
export function parseRedisUrl(url: string): RedisAddress {
  if (/^[a-z]+[+-]cluster:/i.test(url)) throw new Error('names a Redis Cluster, which is not supported');
  const match = SENTINEL_URL.exec(url);
  if (match) return parseSentinelUrl(match);
  const { protocol, hostname } = readUrl(url);
  if (!/^rediss?:$/.test(protocol) || hostname === '') throw new Error(URL_FORM);
  return { tls: protocol === 'rediss:', host: withoutBrackets(hostname) };
}

function parseSentinelUrl([
  ,
  secure,
  login = '',
  hosts = '',
  name = '',
  db = '0',
  query,
]: RegExpExecArray): RedisAddress {
  // A plus sign is itself here, and not a space as in a form.
  const parameters = new URLSearchParams(query?.replaceAll('+', '%2B'));
  if ([...parameters.keys()].some((parameter) => !SENTINEL_PARAMETERS.includes(parameter))) {
    throw new Error(`takes only the parameters ${SENTINEL_PARAMETERS.join(' and ')} with sentinels`);
  }
  const [username = '', password = ''] = login.split(/:(.*)/, 2).map(decode);
  return {
    tls: secure !== '',
    sentinels: hosts.split(',').map(endpoint),
    name: decode(name),
    db: Number(db),
    username,
    password,
    ...Object.fromEntries(parameters),
  };
}

function endpoint(text: string): Endpoint {
  const { hostname, port } = readUrl(`redis://${text}`);
  if (hostname === '') throw new Error(URL_FORM);
  return { host: withoutBrackets(hostname), port: port === '' ? SENTINEL_PORT : Number(port) };
}

function readUrl(text: string): URL {
  if (!URL.canParse(text)) throw new Error(URL_FORM);
  return new URL(text);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Error('has a percent sign that starts no escape; write %25 for it');
  }
}

const withoutBrackets = (hostname: string): string => hostname.replace(/^\[(.*)\]$/, '$1');
