import { errors } from '@rowgate/errors';
import { parse as parseCookies } from 'cookie';
import { trustsCookies } from '@platform/http';
import { hasKeyShape } from '@platform/text';
import { bearerToken } from '@engine/auth';
import type { RequestHeaders } from '@engine/caller';

const TOKEN_COOKIE = 'sb-access-token';
const BASIC = /^basic\s/i;

export function projectCredentials(
  headers: RequestHeaders,
  origins: readonly string[] | null,
): { key: string; token: string | undefined } {
  const bearer = bearerToken(headers);
  const key = headers.apikey !== undefined && headers.apikey !== '' ? headers.apikey : bearer;
  if (!key) throw errors.apiKeyMissing();
  // Ignoring a token sent without its scheme would run a user's request with the key's own rights. Basic is a proxy's.
  if (bearer === undefined && headers.authorization !== undefined && !BASIC.test(headers.authorization)) {
    throw errors.tokenInvalid('The Authorization header has no Bearer scheme', 'Send Authorization: Bearer <token>.');
  }
  if (bearer !== undefined && bearer !== key && hasKeyShape(bearer)) {
    throw errors.tokenInvalid(
      'The apikey and Authorization headers hold different API keys',
      "Send one key. Beside it, Authorization takes a user's token.",
    );
  }
  return { key, token: bearer !== undefined && bearer !== key ? bearer : cookieToken(headers, origins) };
}

function cookieToken(headers: RequestHeaders, origins: readonly string[] | null): string | undefined {
  const { cookie } = headers;
  if (!cookie?.includes(TOKEN_COOKIE)) return undefined;
  const token = parseCookies(cookie)[TOKEN_COOKIE];
  // Signing out often leaves the cookie behind, empty.
  if (token === undefined || token === '') return undefined;
  if (trustsCookies(origins, headers)) return token;
  throw errors.tokenInvalid(
    'A token in a cookie is not accepted from this origin',
    'List the origin in CORS_ORIGINS, or send the token in Authorization: Bearer.',
  );
}
