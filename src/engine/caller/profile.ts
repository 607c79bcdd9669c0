import { errors } from '@rowgate/errors';
import type { ReplyHeaders } from '@platform/reply';
import type { QueryContext } from './context';
import type { Tenant } from './tenant';

export interface Profile {
  readonly schema: string;
  /** What to answer in `Content-Profile`. Null when there was nothing to choose. */
  readonly announced: string | null;
}

export function schemaOfProfile(tenant: Tenant, profile: string): string {
  const schema = tenant.profiles.get(profile);
  if (schema === undefined) throw errors.unknownProfile([...tenant.profiles.keys()]);
  return schema;
}

/** The schema that a request's profile header picks, or else the tenant's first. */
export function resolveProfile(tenant: Tenant, { method, headers }: Pick<QueryContext, 'method' | 'headers'>): Profile {
  const reads = method === 'GET' || method === 'HEAD' || method === 'OPTIONS';
  const header = headers[reads ? 'accept-profile' : 'content-profile'];
  if (header !== undefined) {
    return { schema: schemaOfProfile(tenant, Buffer.from(header, 'latin1').toString()), announced: header };
  }
  const [first = ''] = tenant.profiles.keys();
  const hasChoice = !tenant.isolated && tenant.profiles.size > 1;
  return {
    schema: schemaOfProfile(tenant, first),
    announced: hasChoice ? Buffer.from(first).toString('latin1') : null,
  };
}

/** Says which schema an answer is from, and which version of it. */
export function schemaHeaders(version: string, announced: Profile['announced'] = null): ReplyHeaders {
  const headers: ReplyHeaders = { 'X-Schema-Version': version };
  if (announced !== null) headers['Content-Profile'] = announced;
  return headers;
}
