import type { RawStmt, ScanToken } from 'libpg-query';

/** PostgreSQL's parser is several megabytes of WebAssembly, which an instance that parses no SQL need not hold. */
export const sqlParser = (): Promise<typeof import('libpg-query')> => import('libpg-query');

/** The parser once it is loaded, for work that parses many small texts. */
export interface SqlReader {
  /** The tokens of a text, comments included. Their positions count bytes. */
  scan(text: string): ScanToken[];
  canScan(text: string): boolean;
  /** Undefined for a text that is no SQL. */
  tryParse(text: string): RawStmt[] | undefined;
}

export async function sqlReader(): Promise<SqlReader> {
  const { loadModule, scanSync, parseSync, hasSqlDetails } = await sqlParser();
  await loadModule();
  // The scanner fails on control characters. A space has the same length in bytes, so positions hold.
  const scan = (text: string): ScanToken[] => scanSync(text.replace(/[^\n\r -\uffff]/g, ' ') || ' ').tokens;
  return {
    scan,
    canScan: (text) => {
      try {
        return Array.isArray(scan(text));
      } catch {
        return false;
      }
    },
    tryParse: (text) => {
      try {
        return parseSync(text).stmts;
      } catch (error) {
        if (hasSqlDetails(error)) return undefined;
        throw error;
      }
    },
  };
}

export const sqlTokens = async (text: string): Promise<ScanToken[]> => (await sqlReader()).scan(text);
