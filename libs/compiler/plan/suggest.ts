import { distance } from 'fastest-levenshtein';

const LONGEST_NAME = 128;

const letters = (text: string): string => text.split('').sort().join('');

/** Two swapped letters are one slip, though two edits. */
function slips(name: string, candidate: string): number {
  const edits = distance(name, candidate);
  return edits === 2 && letters(name) === letters(candidate) ? 1 : edits;
}

/** The candidate that `name` is most likely a slip for, if any is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const gap = slips(name.toLowerCase(), candidate.toLowerCase());
    if (candidate !== name && gap < bestDistance && gap < Math.max(name.length, candidate.length)) {
      [best, bestDistance] = [candidate, gap];
    }
  }
  return best;
}
