import { defineError } from '../api-error';

const ASK_FOR_CREDENTIALS = { 'WWW-Authenticate': 'Bearer' };

/** `reason` goes into a header, so it must be fixed text without quotes. */
const refuseToken = (reason: string): Record<string, string> => ({
  'WWW-Authenticate': `Bearer error="invalid_token", error_description="${reason}"`,
});

export const routeNotDeclared = defineError(
  { code: 'RG300', status: 403, meaning: 'The route does not declare who may call it, so nobody may.' },
  () => ({ message: 'This route declares no access rule' }),
);

export const apiKeyMissing = defineError(
  { code: 'RG301', status: 401, meaning: 'The request carries no API key.' },
  () => ({
    message: 'The request has no API key',
    hint: "Send one of the project's keys in the apikey header.",
    headers: ASK_FOR_CREDENTIALS,
  }),
);

export const apiKeyInvalid = defineError(
  { code: 'RG302', status: 401, meaning: 'The API key is unknown or revoked.' },
  () => ({
    message: 'The API key is unknown or revoked',
    hint: "A project's key goes in the apikey header, and a user's token in Authorization: Bearer.",
    headers: refuseToken('The API key is unknown or revoked'),
  }),
);

export const adminTokenInvalid = defineError(
  { code: 'RG303', status: 401, meaning: 'An admin route was called without the admin token.' },
  () => ({
    message: 'The admin token is missing or wrong',
    hint: 'Send the value of ADMIN_TOKEN in Authorization: Bearer.',
    headers: ASK_FOR_CREDENTIALS,
  }),
);

export const serviceKeyRequired = defineError(
  { code: 'RG304', status: 403, meaning: 'The route takes a service key with no user token.' },
  () => ({
    message: 'Only a service key may call this route',
    hint: "Send the project's service key, and no user token in a header or cookie.",
  }),
);

export const jwtConfigInvalid = defineError(
  { code: 'RG305', status: 400, meaning: "A project's token configuration cannot be used." },
  (fault: string, hint: string) => ({ message: `The jwt configuration is not usable: ${fault}`, hint }),
);

export const jwksUnavailable = defineError(
  { code: 'RG306', status: 503, meaning: "The project's JWKS URL gave no key set, so a token cannot be checked." },
  () => ({
    message: "The project's signing keys could not be fetched",
    hint: "Try again shortly. If it lasts, check the project's jwksUrl; the server log has the cause.",
    headers: { 'Retry-After': '5' },
  }),
);

export const keyLookupsBusy = defineError(
  { code: 'RG307', status: 503, meaning: 'Too many API keys that the server has not seen are waiting to be checked.' },
  () => ({
    message: 'Too many new API keys are waiting to be checked',
    hint: 'Try again shortly.',
    headers: { 'Retry-After': '1' },
  }),
);

export const jwtSecretMissing = defineError(
  { code: 'PGRST300', status: 500, meaning: 'Single-database mode got a token, but has no `jwt-secret`.' },
  () => ({ message: 'The server has no key to verify tokens with', hint: 'Set jwt-secret, or send no token.' }),
);

export const tokenInvalid = defineError(
  { code: 'PGRST301', status: 401, meaning: 'The token is malformed, or no trusted key signed it.' },
  (reason: string, hint?: string) => ({ message: reason, hint, headers: refuseToken(reason) }),
);

export const anonymousDisabled = defineError(
  { code: 'PGRST302', status: 401, meaning: 'The request names no role, and `db-anon-role` is not set.' },
  () => ({
    message: 'This server takes no anonymous requests',
    hint: 'Send a token with a role claim in Authorization: Bearer, or set db-anon-role.',
    headers: ASK_FOR_CREDENTIALS,
  }),
);

export const tokenClaimsInvalid = defineError(
  { code: 'PGRST303', status: 401, meaning: 'The token is expired, not yet valid, or meant for someone else.' },
  (reason: string, hint?: string) => ({ message: reason, hint, headers: refuseToken(reason) }),
);

export const metricsTokenInvalid = defineError(
  { code: 'RG308', status: 401, meaning: '`/metrics` was called without the metrics token.' },
  () => ({
    message: 'The metrics token is missing or wrong',
    hint: 'Send the value of METRICS_TOKEN in Authorization: Bearer.',
    headers: ASK_FOR_CREDENTIALS,
  }),
);
