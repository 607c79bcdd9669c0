import { hash } from 'node:crypto';
import { type Json, JsonNumber, jsonText } from '@rowgate/ast';
import { parseDocument } from '@rowgate/json-query';
import type { Caller } from '@engine/caller';
import { userIdOf } from '@tenancy/control';

/** What a token says of its user. */
export interface Profile {
  readonly id: string;
  /** The columns that the token has a claim for. Numbers keep their digits. */
  readonly row: ReadonlyMap<string, Json>;
  readonly digest: string;
  /** In seconds. Of two tokens, the later one counts. */
  readonly issuedAt: number;
}

type Claims = ReadonlyMap<string, Json>;

const asText = (value: Json | undefined): string | undefined =>
  typeof value === 'string' && value !== '' ? value : undefined;
const asObject = (value: Json | undefined): Json | undefined => (value instanceof Map ? value : undefined);

const defined = (members: Readonly<Record<string, Json | undefined>>): Map<string, Json> =>
  new Map(Object.entries(members).flatMap(([name, value]) => (value === undefined ? [] : [[name, value] as const])));

/** Other issuers than Supabase use OpenID's claims. Applications look for them under both names. */
function openIdMetadata(claims: Claims): Json | undefined {
  const [name, picture] = [asText(claims.get('name')), asText(claims.get('picture'))];
  const metadata = defined({ name, full_name: name, picture, avatar_url: picture });
  return metadata.size > 0 ? metadata : undefined;
}

export function profileOf({ claimsJson }: Caller): Profile | undefined {
  const claims: Claims = parseDocument(claimsJson).members();
  const [given, iat, isAnonymous] = ['sub', 'iat', 'is_anonymous'].map((name) => claims.get(name));
  const sub = given instanceof JsonNumber ? given.digits : asText(given);
  if (sub === undefined) return undefined;
  const row = defined({
    email: asText(claims.get('email')),
    phone: asText(claims.get('phone')) ?? asText(claims.get('phone_number')),
    raw_user_meta_data: asObject(claims.get('user_metadata')) ?? openIdMetadata(claims),
    raw_app_meta_data: asObject(claims.get('app_metadata')),
    is_anonymous: typeof isAnonymous === 'boolean' ? isAnonymous : undefined,
  });
  const issuedAt = iat instanceof JsonNumber ? Math.max(Number(iat.digits), 0) : Math.floor(Date.now() / 1000);
  return { id: userIdOf(sub), row, digest: hash('sha256', jsonText(row), 'base64url'), issuedAt };
}
