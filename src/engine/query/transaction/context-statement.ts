import { parse as parseCookies } from 'cookie';
import { escapeIdentifier } from 'pg';
import type { BoundStatement } from '@platform/database';
import { type DatabaseSettings, type QueryContext, requestPath, type Tenant } from '@engine/caller';

/** `role` comes after the settings of a role or tenant, which may need the login's own rights. */
const STANDARD_SETTINGS = [
  'search_path',
  'role',
  'request.jwt.claims',
  'request.jwt.claim.sub',
  'request.jwt.claim.role',
  'request.jwt.claim.email',
  'app.current_tenant_id',
  'app.current_user_id',
  'request.method',
  'request.path',
  'request.headers',
  'request.cookies',
];

/** A function may have set these for the session, and they would then shape another caller's answer. */
const CLEARED_SETTINGS = ['response.headers', 'response.status'];

const statements = new Map<number, { name: string; text: string }>();

function contextText(extras: number, readOnly: boolean): string {
  const firstExtra = STANDARD_SETTINGS.length + 1;
  const calls = [
    ...Array.from({ length: extras }, (_, index) => `$${firstExtra + 2 * index}, $${firstExtra + 2 * index + 1}`),
    ...STANDARD_SETTINGS.map((name, index) => `'${name}', $${index + 1}`),
    ...CLEARED_SETTINGS.map((name) => `'${name}', ''`),
    // A transaction of one batch has no BEGIN to say so.
    ...(readOnly ? [`'transaction_read_only', 'on'`] : []),
  ];
  // Comparing with null keeps the values from travelling back.
  return `select ${calls.map((call) => `set_config(${call}, true) is null`).join(' or ')}`;
}

function contextOf(extras: number, readOnly: boolean): { name: string; text: string } {
  const id = 2 * extras + Number(readOnly);
  let statement = statements.get(id);
  if (!statement) statements.set(id, (statement = { name: `context${id}`, text: contextText(extras, readOnly) }));
  return statement;
}

/** The last one made for each tenant, which nearly always has one schema. */
const searchPaths = new WeakMap<Tenant, { schema: string; text: string }>();

export function searchPath(tenant: Tenant, schema: string): string {
  let known = searchPaths.get(tenant);
  if (known?.schema !== schema) {
    known = { schema, text: [schema, ...tenant.extraSearchPath].map(escapeIdentifier).join(', ') };
    searchPaths.set(tenant, known);
  }
  return known.text;
}

function claimText(value: unknown): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function headersJson({ headers, caller: { key } }: QueryContext): string {
  if (!key) return JSON.stringify(headers);
  const authorization = headers.authorization?.includes(key.secret) ? undefined : headers.authorization;
  return JSON.stringify({ ...headers, apikey: undefined, authorization });
}

const cookiesJson = ({ headers: { cookie } }: QueryContext): string =>
  cookie === undefined ? '{}' : JSON.stringify(parseCookies(cookie, { decode: (raw) => raw }));

/** Makes the transaction the caller's: role, search path, claims and request, all local to it. */
export function contextStatement(
  request: QueryContext,
  schema: string,
  settings: DatabaseSettings,
  readOnly: boolean,
): BoundStatement {
  const { tenant, role, claims, claimsJson } = request.caller;
  const sub = claimText(claims.sub);
  const values = [
    searchPath(tenant, schema),
    role,
    claimsJson,
    sub,
    claimText(claims.role),
    claimText(claims.email),
    claimText(claims.tenant_id),
    sub,
    request.method,
    requestPath(request),
    headersJson(request),
    cookiesJson(request),
  ];
  for (const name in settings) values.push(name, settings[name] ?? '');
  const { name, text } = contextOf((values.length - STANDARD_SETTINGS.length) / 2, readOnly);
  return { name, text, values };
}
