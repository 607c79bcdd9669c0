import { STRIDE } from './pace';

/** Joins millions of short texts a few at a time, so that neither they nor the work of joining them piles up. */
export class JoinedText {
  count = 0;
  private readonly joined: string[] = [];
  private recent: string[] = [];
  private recentLength = 0;

  constructor(private readonly separator = ',') {}

  add(text: string): void {
    if (this.recentLength > 16 * STRIDE || this.recent.length > STRIDE) {
      this.joined.push(this.recent.join(this.separator));
      this.recent = [];
      this.recentLength = 0;
    }
    this.recent.push(text);
    this.recentLength += text.length;
    this.count++;
  }

  between(opening: string, closing: string): string {
    // Added to the whole, they would have it copied once more.
    const [first, ...others] = [...this.joined, this.recent.join(this.separator) + closing];
    return [opening + first, ...others].join(this.separator);
  }
}

/** A JSON object, from its keys and the JSON texts of their values. */
export function objectText(members: Iterable<readonly [string, string]>): string {
  const texts = [];
  for (const [key, value] of members) texts.push(`${JSON.stringify(key)}:${value}`);
  return `{${texts.join()}}`;
}
