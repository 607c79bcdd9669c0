import { createHash, createHmac } from 'node:crypto';
import { errors } from '@rowgate/errors';
import type { Caller, QueryContext } from '@engine/caller';

const LONGEST_KEY = 255;
/** Anonymous callers are all one caller, so only keys that nobody can guess keep their answers apart. */
const SHORTEST_ANONYMOUS_KEY = 20;
/** These are part of the names of stored records, so the list cannot grow. */
const TOKEN_CLAIMS = new Set(['exp', 'iat', 'nbf', 'jti']);

export interface RequestIdentity {
  /** Stands for the caller and their key. */
  readonly id: Buffer;
  /** Stands for what they asked. */
  readonly fingerprint: Buffer;
}

/** Stands for a request and the rights that it was made with. No request's own fingerprint can equal it. */
export const withRights = (fingerprint: Buffer, rights: string): Buffer =>
  createHash('sha256').update('rights').update(fingerprint).update(rights).digest();

/** Stays the same when a token is renewed between two tries. */
function userOf({ claims }: Caller): unknown {
  const { sub = null, iss, tenant_id: tenantId } = claims;
  return sub === null ? Object.entries(claims).filter(([name]) => !TOKEN_CLAIMS.has(name)) : [sub, iss, tenantId];
}

export function identify(request: QueryContext, key: string): RequestIdentity {
  const { caller, method, url, headers } = request;
  if (!caller.key) throw errors.idempotencyUnsupported('in single-database mode');
  const shortest = caller.anonymous ? SHORTEST_ANONYMOUS_KEY : 1;
  if (key.length < shortest || key.length > LONGEST_KEY || /[^ -~]/.test(key)) {
    throw errors.invalidIdempotencyKey(shortest, LONGEST_KEY);
  }
  const upsert = headers['x-upsert'] === undefined ? [] : [headers['x-upsert'], headers['x-on-conflict']];
  return {
    // SQL never sees the API key, so it cannot work out the name of a record.
    id: createHmac('sha256', caller.key.secret)
      .update(JSON.stringify([caller.role, userOf(caller), key]))
      .digest(),
    fingerprint: createHash('sha256')
      .update(JSON.stringify([method, url, headers.prefer, ...upsert]))
      .update(request.body?.() ?? '')
      .digest(),
  };
}
