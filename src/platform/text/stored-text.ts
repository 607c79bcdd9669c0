import { z } from 'zod';

// With the `u` flag, the surrogate range matches only halves that have no partner.
const UNSTORABLE = /[\0\ud800-\udfff]/u;

export function isStorable(text: string): boolean {
  return !UNSTORABLE.test(text);
}

/** Text that PostgreSQL stores unchanged. */
export const storedText = z.string().refine(isStorable, 'must be valid Unicode without NUL characters');

export const label = storedText.min(1).max(200);
