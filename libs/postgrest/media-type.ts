export interface ParsedMediaType {
  /** Lower case, without parameters. */
  readonly type: string;
  /** By lower-case name, unquoted. */
  readonly parameters: ReadonlyMap<string, string>;
}

const NO_PARAMETERS: ReadonlyMap<string, string> = new Map();
const PARAMETER = /;\s*([\w.+-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

/** Reads a `Content-Type`, or one entry of `Accept`. Parameters that make no sense are skipped. */
export function parseMediaType(text: string): ParsedMediaType {
  const end = text.indexOf(';');
  if (end < 0) return { type: text.trim().toLowerCase(), parameters: NO_PARAMETERS };

  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of text.slice(end).matchAll(PARAMETER)) {
    parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/g, '$1') ?? bare.trim());
  }
  return { type: text.slice(0, end).trim().toLowerCase(), parameters };
}
