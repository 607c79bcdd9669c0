import { type Json, jsonText } from '@rowgate/ast';
import { accessSlot, type CompiledQuery } from '@rowgate/compiler';
import { parseDocument } from '@rowgate/json-query';
import type { Caller } from '@engine/caller';

/** Claims that tell one token or session from the next, and grant nothing. */
const RENEWED_CLAIMS = new Set([
  ...['exp', 'iat', 'nbf', 'jti'],
  // OpenID Connect
  ...['auth_time', 'nonce', 'at_hash', 'c_hash', 's_hash', 'rt_hash', 'sid', 'session_state'],
  // Supabase, Cognito, Entra ID and Clerk
  ...['session_id', 'origin_jti', 'event_id', 'uti', 'aio', 'rh', 'xms_ftd', 'fva'],
]);

const SPACED_LISTS = new Set(['scope', 'scp']);

/** One spelling for equal values. Providers keep no order among claims, roles or scopes. */
function canonical(json: Json, name = ''): string {
  if (json instanceof Map) {
    const members = [...json].map(([key, member]) => `${JSON.stringify(key)}:${canonical(member, key)}`);
    return `{${members.sort().join()}}`;
  }
  if (typeof json === 'string' && SPACED_LISTS.has(name)) return canonical(json.split(' '));
  if (!Array.isArray(json)) return jsonText(json);
  const items = json.map((item) => canonical(item));
  return `[${(json.every((item) => typeof item === 'string') ? items.sort() : items).join()}]`;
}

function lastingClaims({ signedClaimsJson = '{}' }: Caller): string {
  try {
    const claims = parseDocument(signedClaimsJson).json as Map<string, Json>;
    return canonical(new Map([...claims].filter(([name]) => !RENEWED_CLAIMS.has(name))));
  } catch {
    // Claims that repeat a name are ambiguous, and equal only themselves.
    return signedClaimsJson;
  }
}

/** A policy may filter by any claim, one that is renewed included. */
function policyValues({ access }: Caller, queries: readonly CompiledQuery[]): string[] {
  const texts = queries
    .flatMap(({ steps, statement }) => [...steps, statement].flatMap(({ bindings }) => bindings))
    .flatMap((binding) => (typeof binding === 'number' ? binding : 'slot' in binding ? binding.slot : []))
    .flatMap((slot) => (slot < 0 ? [access.value?.(accessSlot(slot))] : []))
    .map((value) => (value && typeof value === 'object' && 'json' in value ? canonical(value.json) : String(value)));
  return [...new Set(texts)].sort();
}

/** All that decides what a caller may see of some queries' rows, short of the rows themselves. */
export function rightsOf(caller: Caller, queries: readonly CompiledQuery[], ofFeatures: Json[]): string {
  return JSON.stringify([
    lastingClaims(caller),
    caller.access.id,
    policyValues(caller, queries),
    queries.flatMap(({ missingGrants }) => missingGrants),
    canonical(ofFeatures),
  ]);
}
