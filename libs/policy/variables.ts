import { type Json, jsonText, type Value } from '@rowgate/ast';

const HEADER_STYLE = /^x-(?:hasura|exrest|authzura)-(.+)$/i;
const SETTING_STYLE = /^request\.jwt\.(?:claims?\.)?(.+)$/i;
const HASURA_CLAIMS = 'https://hasura.io/jwt/claims';

export const isVariable = (json: Json): json is string =>
  typeof json === 'string' && (HEADER_STYLE.test(json) || SETTING_STYLE.test(json));

export function variablesIn(json: Json): string[] {
  if (Array.isArray(json) || json instanceof Map) return [...json.values()].flatMap(variablesIn);
  return isVariable(json) ? [json] : [];
}

/** A claim's own name may have dots in it, so the whole name is tried before the path. */
export function claimAt(claims: Json | undefined, path: string): Json | undefined {
  if (!(claims instanceof Map)) return undefined;
  const dot = path.indexOf('.');
  return claims.get(path) ?? (dot < 0 ? undefined : claimAt(claims.get(path.slice(0, dot)), path.slice(dot + 1)));
}

function inAnyCase(claims: Json | undefined, name: string): Json | undefined {
  return claims instanceof Map ? [...claims].find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1] : undefined;
}

function lookUp(claims: Json, variable: string): Json | undefined {
  const path = SETTING_STYLE.exec(variable)?.[1];
  if (path !== undefined) return claimAt(claims, path);
  const name = variable.replace(HEADER_STYLE, '$1').toLowerCase().replaceAll('-', '_');
  return (
    inAnyCase(claimAt(claims, HASURA_CLAIMS), variable) ??
    inAnyCase(claims, variable) ??
    claimAt(claims, name) ??
    (name === 'user_id' ? claimAt(claims, 'sub') : undefined)
  );
}

/** A claim that is null or empty is as good as missing. */
export function resolveVariable(claims: Json, variable: string): NonNullable<Json> | undefined {
  const value = lookUp(claims, variable);
  return value === null || value === '' ? undefined : value;
}

/** Hasura's tokens write a list as the text of a PostgreSQL array. */
function asItems(json: Json): Json[] {
  if (Array.isArray(json)) return json;
  if (typeof json !== 'string' || !/^\{.*\}$/s.test(json)) return [json];
  const items = json.slice(1, -1).matchAll(/"((?:[^"\\]|\\.)*)"|[^,\s][^,]*/gs);
  return [...items].map(
    ([bare, quoted]: (string | undefined)[]) => quoted?.replace(/\\(.)/gs, '$1') ?? bare?.trim() ?? '',
  );
}

/** In a list, a variable that is a list itself gives all its items. */
function fill(claims: Json, json: Json): Json {
  if (Array.isArray(json))
    return json.flatMap((item) => (isVariable(item) ? asItems(fill(claims, item)) : [fill(claims, item)]));
  if (json instanceof Map) return new Map([...json].map(([key, member]) => [key, fill(claims, member)]));
  return isVariable(json) ? (resolveVariable(claims, json) ?? null) : json;
}

/** A policy's value, with the claims in place of its variables. A claim's own text is never read as a variable. */
export function withClaims(claims: Json, value: Value): Value {
  if (value === null || Buffer.isBuffer(value)) return value;
  if (typeof value !== 'string') return { json: fill(claims, value.json), path: value.path };
  const filled = fill(claims, value);
  return typeof filled === 'string' || filled === null ? filled : jsonText(filled);
}
