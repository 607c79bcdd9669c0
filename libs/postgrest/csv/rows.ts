export interface CsvRows {
  readonly keys: string[];
  /** An array of objects whose values are strings or null, for each column's input function to read. */
  readonly json: string;
  readonly count: number;
}

/** Writes the JSON as text, because an object would treat a column called `__proto__` specially. */
export function toCsvRows(keys: string[], rows: readonly (readonly (string | null)[])[]): CsvRows {
  const labels = keys.map((key) => `${JSON.stringify(key)}:`);
  const objects = rows.map((row) => `{${labels.map((label, at) => label + JSON.stringify(row[at] ?? null)).join()}}`);
  return { keys, json: `[${objects.join()}]`, count: rows.length };
}
