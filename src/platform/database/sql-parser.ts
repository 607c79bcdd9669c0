import type { ScanToken } from 'libpg-query';

/** PostgreSQL's parser is several megabytes of WebAssembly, which an instance that parses no SQL need not hold. */
export const sqlParser = (): Promise<typeof import('libpg-query')> => import('libpg-query');

/** The tokens of a text, comments included. Their positions count bytes. */
export async function sqlTokens(text: string): Promise<ScanToken[]> {
  // The scanner fails on control characters. A space has the same length in bytes, so positions hold.
  return (await (await sqlParser()).scan(text.replace(/[^\n\r -\uffff]/g, ' '))).tokens;
}
