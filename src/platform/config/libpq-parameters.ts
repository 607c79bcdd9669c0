const AUTH_METHODS = ['none', 'password', 'md5', 'scram-sha-256', 'gss', 'sspi', 'oauth'] as const;
const SESSION_KINDS = ['read-write', 'read-only', 'primary', 'standby'] as const;

export type AuthMethod = (typeof AUTH_METHODS)[number];
export type SessionKind = (typeof SESSION_KINDS)[number];

/** What a URL asks of the server, and pg does not check. */
export interface Demands {
  readonly channelBinding: boolean;
  readonly authMethods?: readonly AuthMethod[];
  readonly session?: SessionKind;
}

/** The values that Rowgate can live up to, for the parameters that have a choice of them. */
const CHOICES: Readonly<Record<string, readonly string[]>> = {
  channel_binding: ['disable', 'prefer', 'require'],
  target_session_attrs: ['any', 'prefer-standby', ...SESSION_KINDS],
  ssl_min_protocol_version: ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'],
  ssl_max_protocol_version: ['TLSv1.2', 'TLSv1.3'],
  requiressl: ['0', '1'],
  sslcertmode: ['allow', 'disable'],
  sslsni: ['1'],
  gssencmode: ['disable', 'prefer'],
  min_protocol_version: ['3.0'],
};

const UNSUPPORTED = [
  'service',
  'passfile',
  'requirepeer',
  'sslcrldir',
  'scram_client_key',
  'scram_server_key',
  'oauth_issuer',
  'oauth_client_id',
  'oauth_client_secret',
  'oauth_scope',
];

/** Each is honoured or refused, since it decides which server is used, or how safely. */
export const CHECKED_PARAMETERS = [
  ...Object.keys(CHOICES),
  ...UNSUPPORTED,
  'require_auth',
  'hostaddr',
  'sslcrl',
  'dbname',
];

/** Rowgate has its own timeouts and keep-alives, and the rest tune what it never uses. */
export const INERT_PARAMETERS = [
  'connect_timeout',
  'keepalives',
  'keepalives_idle',
  'keepalives_interval',
  'keepalives_count',
  'tcp_user_timeout',
  'load_balance_hosts',
  'max_protocol_version',
  'sslcompression',
  'sslkeylogfile',
  'krbsrvname',
  'gsslib',
  'gssdelegation',
];

/** The checked parameters that have a value. Of a repeated one the last counts, as in libpq. */
export function readChecked(parameters: URLSearchParams): Map<string, string> {
  const checked = new Map([...parameters].filter(([name, value]) => CHECKED_PARAMETERS.includes(name) && value));
  for (const [name, value] of checked) {
    if (UNSUPPORTED.includes(name)) throw new Error(`has the parameter ${name}, which is not supported`);
    const choices = CHOICES[name];
    if (!choices) continue;
    const choice = choices.find((known) => known.toLowerCase() === value.toLowerCase());
    if (!choice) throw new Error(`has a value of ${name} that is not supported; it may be ${choices.join(', ')}`);
    checked.set(name, choice);
  }
  return checked;
}

/** Undefined for the usual URL, which demands nothing. */
export function readDemands(checked: ReadonlyMap<string, string>): Demands | undefined {
  const channelBinding = checked.get('channel_binding') === 'require';
  const session = SESSION_KINDS.find((kind) => kind === checked.get('target_session_attrs'));
  const list = checked.get('require_auth')?.split(',');
  if (!channelBinding && !session && !list) return undefined;
  return { channelBinding, session, authMethods: list && allowedMethods(list) };
}

function allowedMethods(list: readonly string[]): AuthMethod[] {
  const negated = list.every((entry) => entry.startsWith('!'));
  const named = negated ? list.map((entry) => entry.slice(1)) : list;
  if (!named.every((name) => AUTH_METHODS.some((method) => method === name))) {
    throw new Error(`needs a require_auth that lists some of ${AUTH_METHODS.join(', ')}, with ! before all or none`);
  }
  return AUTH_METHODS.filter((method) => named.includes(method) !== negated);
}
