import type { IncomingMessage, ServerResponse } from 'node:http';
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
  'X-Schema-Version',
];

const ALL_HEADERS = [PROTOCOL_HEADERS, ...OWN_HEADERS].join(', ');

/** Lets a browser read Rowgate's own headers too, if the request came from an allowed origin. */
export function exposeOwnHeaders(response: ServerResponse): void {
  if (response.hasHeader('Access-Control-Expose-Headers')) {
    response.setHeader('Access-Control-Expose-Headers', ALL_HEADERS);
  }
}

/** Sets the CORS headers. Returns true when the request was a preflight, which is then answered. */
export function handleCors({ corsOrigins }: HttpSettings, request: IncomingMessage, response: ServerResponse): boolean {
  const { origin } = request.headers;
  if (origin === undefined || (corsOrigins && !corsOrigins.includes(origin))) return false;

  response.setHeader('Access-Control-Allow-Origin', corsOrigins ? origin : '*');
  if (corsOrigins) response.setHeader('Access-Control-Allow-Credentials', 'true');
  if (request.method !== 'OPTIONS' || request.headers['access-control-request-method'] === undefined) {
    response.setHeader('Access-Control-Expose-Headers', PROTOCOL_HEADERS);
    return false;
  }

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
