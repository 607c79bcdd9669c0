/** A result column of a stored query, and the relation's column that it shows. */
export interface TargetOrigin {
  readonly position: number;
  /** An OID, or 0 when the result is computed. */
  readonly relation: number;
  readonly column: number;
}

/** A bracket, or a run of other characters in which a backslash protects the next one. */
const TOKEN = /[(){}]|(?:[^ \n\t(){}\\]|\\.)+/gs;

// The text is `({QUERY ... :targetList ({TARGETENTRY :field value ...} ...) ...})`.
const QUERY_DEPTH = 2;
const ENTRY_DEPTH = 4;

/** Reads the top target list of a view's `pg_node_tree`. */
export function targetOrigins(tree: string): TargetOrigin[] {
  return targetEntries(tree)
    .filter((entry) => valueOf(entry, ':resjunk') === 'false')
    .map((entry) => ({
      position: Number(entry[entry.indexOf(':resno') + 1]),
      relation: Number(valueOf(entry, ':resorigtbl')),
      column: Number(valueOf(entry, ':resorigcol')),
    }));
}

/** For the fields that follow `:resname`. It searches from the end, as a column may be named like a field. */
function valueOf(entry: readonly string[], field: string): string | undefined {
  return entry[entry.lastIndexOf(field) + 1];
}

/** Each entry's own tokens, without those of the expressions inside it. */
function targetEntries(tree: string): string[][] {
  const entries: string[][] = [];
  let depth = 0;
  let field = '';
  for (const [token] of tree.matchAll(TOKEN)) {
    if (token === '(' || token === '{') {
      depth++;
      if (depth === ENTRY_DEPTH && field === ':targetList') entries.push([]);
    } else if (token === ')' || token === '}') {
      depth--;
      if (depth === QUERY_DEPTH && field === ':targetList') break;
    } else if (depth === QUERY_DEPTH) {
      field = token;
    } else if (depth === ENTRY_DEPTH && field === ':targetList') {
      entries.at(-1)?.push(token);
    }
  }
  return entries;
}
