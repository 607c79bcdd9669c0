/** A number as it was written, since a JavaScript number would lose digits. */
export class JsonNumber {
  constructor(readonly digits: string) {}
}

/** Parsed JSON. Objects are maps, so that every key is only data and keeps its place. */
export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

/** A value from a JSON document. Its text for PostgreSQL depends on a type that only the planner knows. */
export interface JsonValue {
  readonly json: Json;
  /** Where the document has it, for errors. */
  readonly path: string;
}

export function jsonText(json: Json): string {
  if (json instanceof JsonNumber) return json.digits;
  if (Array.isArray(json)) return `[${json.map(jsonText).join(',')}]`;
  if (!(json instanceof Map)) return JSON.stringify(json);
  return `{${[...json].map(([key, value]) => `${JSON.stringify(key)}:${jsonText(value)}`).join(',')}}`;
}
