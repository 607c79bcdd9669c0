import { compile, type JSONValue } from 'json-p3';
import type { Claims } from '@engine/auth';
import { isJsonObject } from '@engine/auth/verification-key';

type Step = (value: unknown) => unknown;

const FAULT = 'must be a JSONPath such as $.role or $.realm.roles[0]';
const OLDER_STEP =
  /\.(?:"(?<quoted>[^"]*)"|(?<key>[\p{L}\p{N}_$@]+))|\[(?:(?<index>\d+)|(?<from>-?\d*):(?<to>-?\d*)|\?\(\s*@\s*(?<operator>==\^|[\^*]==|[=!]=)\s*"(?<operand>[^"]*)"\s*\))\]/guy;

const COMPARISONS: Readonly<Record<string, (item: string, operand: string) => boolean>> = {
  '==': (item, operand) => item === operand,
  '!=': (item, operand) => item !== operand,
  '^==': (item, operand) => item.startsWith(operand),
  '==^': (item, operand) => item.endsWith(operand),
  '*==': (item, operand) => item.includes(operand),
};

/** Reads RFC 9535 JSONPath, or the syntax before it, which starts with a dot. The result gives the first match. */
export function compileRoleClaimKey(path: string): (claims: Claims) => unknown {
  if (!path.startsWith('$')) return compileOlderSyntax(path);
  try {
    const query = compile(path);
    return (claims) => query.match(claims as JSONValue)?.value;
  } catch {
    throw new Error(FAULT);
  }
}

function compileOlderSyntax(path: string): Step {
  const matches = [...path.matchAll(OLDER_STEP)];
  if (matches.map(([text]) => text).join('') !== path) throw new Error(FAULT);
  const steps = matches.map((match) => olderStep(match.groups ?? {}));
  return (claims) => steps.reduce((value, step) => step(value), claims);
}

function olderStep(parts: Partial<Record<string, string>>): Step {
  const { quoted, key = quoted, index, from, to, operator = '', operand = '' } = parts;
  if (key !== undefined) return (value) => (isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined);
  if (index !== undefined) return (value) => itemsOf(value)[Number(index)];
  if (from !== undefined) {
    return (value) => (typeof value === 'string' ? value.slice(Number(from), to ? Number(to) : undefined) : undefined);
  }
  return (value) => itemsOf(value).find((item) => typeof item === 'string' && COMPARISONS[operator]?.(item, operand));
}

function itemsOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}
