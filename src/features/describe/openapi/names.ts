const RESERVED_KEYS = new Set(['select', 'order', 'limit', 'offset', 'columns', 'on_conflict', 'and', 'or', 'not']);

/** Component keys and operation ids take few characters. No two names get the same one, and none has a dot. */
export function identifierOf(name: string): string {
  return name.replace(/\W/gu, (character) => `-${character.codePointAt(0)?.toString(16) ?? ''}-`);
}

/** A name as the query string spells it. */
export function queryName(name: string): string {
  const isPlain = /^[\p{Letter}\p{Number}_]+$/u.test(name) && !RESERVED_KEYS.has(name);
  return isPlain ? name : `"${name.replace(/["\\]/g, '\\$&')}"`;
}

/** A comment's first line is its summary. */
export function splitComment(comment: string | null): { summary?: string; description?: string } {
  const [summary, ...rest] = comment?.trim().split('\n') ?? [];
  return { summary: summary === '' ? undefined : summary?.trim(), description: rest.join('\n').trim() || undefined };
}
