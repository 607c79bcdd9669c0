import type { Caller } from '@engine/caller';

/** A JSON string, or one character of structure. */
const JSON_STRUCTURE = /"(?:[^"\\]|\\.)*"|[{}[\]:,]/g;

/**
 * The claims that SQL sees: the signed ones, with `role` set to the role that the server chose.
 * Each value keeps its signed text, because a rounded 64-bit `sub` or `tenant_id` is somebody else's.
 */
export function claimsForSql(payloadJson: string, role: string): Pick<Caller, 'claims' | 'claimsJson'> {
  const members = [...splitMembers(payloadJson).set('role', JSON.stringify(role))];
  return {
    claims: Object.fromEntries(members.map(([name, text]) => [name, exactValue(text)])),
    claimsJson: `{${members.map(([name, text]) => `${JSON.stringify(name)}:${text}`).join(',')}}`,
  };
}

/** A number that JavaScript would print with other digits stays text. */
function exactValue(text: string): unknown {
  const value: unknown = JSON.parse(text);
  return typeof value === 'number' && String(value) !== text ? text : value;
}

/** Maps each name in a valid JSON object to the text of its value. Of repeated names the last wins, as in `JSON.parse`. */
function splitMembers(json: string): Map<string, string> {
  const members = new Map<string, string>();
  let depth = 0;
  let name: string | undefined;
  let valueStart = 0;
  for (const { 0: token, index } of json.matchAll(JSON_STRUCTURE)) {
    if (depth === 1) {
      if (name === undefined) {
        if (token.startsWith('"')) name = JSON.parse(token) as string;
      } else if (token === ':') {
        valueStart = index + 1;
      } else if (token === ',' || token === '}') {
        members.set(name, json.slice(valueStart, index).trim());
        name = undefined;
      }
    }
    if (token === '{' || token === '[') depth++;
    else if (token === '}' || token === ']') depth--;
  }
  return members;
}
