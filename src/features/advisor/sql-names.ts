import { escapeIdentifier as quote } from 'pg';

const MAX_NAME_BYTES = 63;

export const qualified = (schema: string, name: string): string => `${quote(schema)}.${quote(name)}`;

function shortened(text: string, bytes: number): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(bytes));
  return text.slice(0, read);
}

/** Takes a name that is not among `taken`, and that PostgreSQL will not shorten into one that is. */
export function claimName(wanted: string, taken: Set<string>): string {
  for (let attempt = 1; ; attempt++) {
    const suffix = attempt === 1 ? '' : `_${attempt}`;
    const name = shortened(wanted, MAX_NAME_BYTES - suffix.length) + suffix;
    if (taken.has(name)) continue;
    taken.add(name);
    return name;
  }
}
