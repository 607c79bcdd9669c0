import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { HeaderList } from './header-list';
import type { HttpSettings } from './http-options';

const PROTOCOL_HEADERS =
  'Content-Encoding, Content-Location, Content-Range, Content-Type, Date, Location, Server, Transfer-Encoding, Range-Unit';

const OWN_HEADERS = [
  'Content-Profile',
  'ETag',
  'Idempotent-Replayed',
  'Link',
  'Preference-Applied',
  'Rowgate-Next-Cursor',
  'Rowgate-Truncated',
  'Rowgate-Write-Mark',
  'Retry-After',
  'X-Cache',
  'RateLimit-Limit',
  'RateLimit-Policy',
  'RateLimit-Remaining',
  'RateLimit-Reset',
  'X-RateLimit-Limit',
  'X-RateLimit-Remaining',
  'X-RateLimit-Reset',
  'X-Request-Id',
  'X-Response-Time',
  'X-Schema-Version',
  'X-Total-Count',
];

const ALL_HEADERS = [PROTOCOL_HEADERS, ...OWN_HEADERS].join(', ');

const admits = ({ corsOrigins }: HttpSettings, origin: string | undefined): origin is string =>
  origin !== undefined && (corsOrigins === null || corsOrigins.includes(origin));

/** A cache may hand an answer to another origin, so it either suits all of them or says that it varies. */
export function addCorsHeaders(
  list: HeaderList,
  settings: HttpSettings,
  { headers: { origin } }: IncomingMessage,
  exposeOwn: boolean,
): void {
  if (settings.corsOrigins === null) list.push('Access-Control-Allow-Origin', '*');
  else list.push('Vary', 'Origin');
  if (!admits(settings, origin)) return;
  if (settings.corsOrigins)
    list.push('Access-Control-Allow-Origin', origin, 'Access-Control-Allow-Credentials', 'true');
  list.push('Access-Control-Expose-Headers', exposeOwn ? ALL_HEADERS : PROTOCOL_HEADERS);
}

/** Whether a request's cookies may speak for it: it is from no page, from one of this server, or from a listed origin. */
export function trustsCookies(origins: HttpSettings['corsOrigins'], headers: IncomingHttpHeaders): boolean {
  const { origin, host } = headers;
  if (origin === undefined || origins?.includes(origin)) return true;
  const site = headers['sec-fetch-site'];
  return site === undefined ? origin.replace(/^https?:\/\//, '') === host : site === 'same-origin';
}

/** Returns whether the request was a preflight from an origin that is let in. */
export function answerPreflight(settings: HttpSettings, request: IncomingMessage, response: ServerResponse): boolean {
  if (request.method !== 'OPTIONS' || request.headers['access-control-request-method'] === undefined) return false;
  if (!admits(settings, request.headers.origin)) return false;

  const requested = request.headers['access-control-request-headers']?.split(',').map((name) => name.trim()) ?? [];
  const allowed = ['Authorization', ...requested.filter(Boolean), 'Accept', 'Accept-Language', 'Content-Language'];
  response.writeHead(200, {
    'Access-Control-Allow-Methods': 'GET, POST, PATCH, PUT, DELETE, OPTIONS, HEAD',
    'Access-Control-Allow-Headers': [...new Set(allowed)].join(', '),
    'Access-Control-Max-Age': '86400',
    'Content-Length': '0',
  });
  response.end();
  return true;
}
