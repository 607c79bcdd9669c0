import { createHash } from 'node:crypto';

/** The SHA-256, in hex, of a value's JSON. */
export function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}
